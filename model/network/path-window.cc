// SPDX-License-Identifier: GPL-2.0-only

#include "path-window.h"

#include "../common/alarm.h"
#include "datagram-sender.h"
#include "table-routing.h"

#include "ns3/pointer.h"
#include "ns3/queue.h"

#include <algorithm>

namespace ns3::streaming
{

PathWindow::PathWindow(Ptr<NetDevice> narrowest, double roundTrip, uint32_t segmentSize)
    : m_narrowest(narrowest),
      m_roundTrip(roundTrip),
      m_segmentSize(segmentSize)
{
    Fit(0);
}

void
PathWindow::OnSend(uint32_t inFlight, double roundTrip)
{
    // A sparse flow's round trips include the wait for a delayed acknowledgement.
    if (inFlight + m_segmentSize >= m_bytes)
    {
        m_shortest = std::min(m_shortest, roundTrip);
    }
    if (GetNow() >= m_nextFit)
    {
        Fit(m_shortest == UNLIMITED ? 0 : m_shortest);
    }
}

void
PathWindow::Fit(double measured)
{
    constexpr double INTERVAL = 1;        // seconds
    constexpr double SHORTEST_QUEUE = 16; // packets
    m_nextFit = GetNow() + INTERVAL;
    m_shortest = UNLIMITED;
    double queue = SHORTEST_QUEUE * m_segmentSize;
    if (PointerValue own; m_narrowest->GetAttributeFailSafe("TxQueue", own) && own.Get<QueueBase>())
    {
        const QueueSize size = own.Get<QueueBase>()->GetMaxSize();
        queue = std::max(queue,
                         size.GetValue() *
                             (size.GetUnit() == QueueSizeUnit::BYTES ? 1.0 : m_segmentSize));
    }
    // What that queue cannot explain comes from a longer route, or from the queues of others.
    const std::optional<double> rate = FindMeanRate(*m_narrowest);
    m_bytes =
        rate ? std::min<double>(
                   GetFullWindow(*rate, std::max(m_roundTrip, measured - 8 * queue / *rate), queue),
                   LARGEST)
             : LARGEST;
}

PathWindows::PathWindows(Ptr<Node> server)
{
    if (DynamicCast<TableRouting>(server->GetObject<Ipv4>()->GetRoutingProtocol()))
    {
        m_routed = server;
        return;
    }
    // Other routes are not asked: under MPI a rank lacks those of the others, and some protocols
    // would act on the question. No route is wider than the widest path, so none is held back.
    const NetworkGraph graph;
    const std::vector<Graph::Path> paths = graph.FindWidest(server->GetId());
    for (const auto& [address, node] : ListNodesByAddress())
    {
        if (const Graph::Path& path = paths[node]; path.narrowest != Graph::NONE)
        {
            m_paths[address] = {graph.senders[path.narrowest], path.delay};
        }
    }
}

std::optional<PathWindow>
PathWindows::Find(Ipv4Address peer, uint32_t segmentSize) const
{
    const auto known = m_paths.find(peer);
    const auto [narrowest, delay] = m_routed                 ? FollowRoute(m_routed, peer)
                                    : known != m_paths.end() ? known->second
                                                             : Path();
    return narrowest ? std::optional(PathWindow(narrowest, 2 * delay, segmentSize)) : std::nullopt;
}

PathWindows::Path
PathWindows::FollowRoute(Ptr<Node> node, Ipv4Address peer)
{
    Path path;
    double least = UNLIMITED;
    while (node && node->GetObject<Ipv4>()->GetInterfaceForAddress(peer) < 0)
    {
        const Ptr<Ipv4Route> route = FindRoute(node->GetObject<Ipv4>(), peer);
        if (!route)
        {
            return {};
        }
        const Ptr<NetDevice> device = route->GetOutputDevice();
        if (const double rate = FindMeanRate(*device).value_or(UNLIMITED); rate < least)
        {
            least = rate;
            path.first = device;
        }
        path.second += GetDelay(*device);
        // Only the last link can be a LAN.
        const Ptr<NetDevice> next = FindOtherEnd(*device);
        node = next ? next->GetNode() : nullptr;
    }
    return path;
}

} // namespace ns3::streaming
