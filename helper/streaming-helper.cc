// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-helper.h"

#include "../model/network/endpoint.h"
#include "metrics/node-label.h"

#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/streaming-ideal-network.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-multicast-routing.h"
#include "ns3/streaming-units.h"
#include "ns3/uinteger.h"

#include <iostream>

namespace ns3::streaming
{

namespace
{

/// @return the one application of a container, or null
template <typename T>
Ptr<T>
GetOnly(const ApplicationContainer& applications)
{
    return applications.GetN() > 0 ? DynamicCast<T>(applications.Get(0)) : nullptr;
}

} // namespace

StreamingHelper::StreamingHelper(Workload workload)
    : m_workload(std::make_shared<Workload>(std::move(workload))),
      m_originHelper(m_workload->catalog),
      m_proxyHelper(m_workload->catalog, {}),
      m_clientHelper(m_workload, Ipv4Address::GetAny())
{
    m_metrics = CreateObject<Metrics>(m_workload);
    // When the simulation starts, every router is there.
    Simulator::ScheduleNow(&MulticastRouting::InstallAll);
}

void
StreamingHelper::SetOriginAttribute(const std::string& name, const AttributeValue& value)
{
    m_originHelper.SetAttribute(name, value);
}

void
StreamingHelper::SetProxyAttribute(const std::string& name, const AttributeValue& value)
{
    m_proxyHelper.SetAttribute(name, value);
}

void
StreamingHelper::SetClientAttribute(const std::string& name, const AttributeValue& value)
{
    m_clientHelper.SetAttribute(name, value);
}

void
StreamingHelper::SetPacketSize(uint32_t bytes)
{
    SetOriginAttribute("PacketSize", UintegerValue(bytes));
    SetProxyAttribute("PacketSize", UintegerValue(bytes));
}

Ptr<OriginApplication>
StreamingHelper::InstallOrigin(Ptr<Node> node)
{
    const ApplicationContainer installed = m_originHelper.Install(node);
    m_runningSince.emplace(node->GetId(), 0);
    m_metrics->Watch(installed);
    return GetOnly<OriginApplication>(installed);
}

Ptr<ProxyApplication>
StreamingHelper::InstallProxy(Ptr<Node> node, const Address& upstream)
{
    m_proxyHelper.SetUpstreams({upstream});
    const ApplicationContainer installed = m_proxyHelper.Install(node);
    m_metrics->Watch(installed);
    // Under MPI only the node's own rank has the proxy, so one is made just to tell its port.
    UintegerValue port;
    (installed.GetN() > 0 ? installed.Get(0) : m_proxyHelper.m_factory.Create<Application>())
        ->GetAttribute("Port", port);
    m_proxySites.push_back({node->GetId(),
                            static_cast<uint16_t>(port.Get()),
                            upstream,
                            GetOnly<ProxyApplication>(installed)});
    m_runningSince.emplace(node->GetId(), 0);
    return m_proxies.emplace_back(GetOnly<ProxyApplication>(installed));
}

std::vector<Ptr<ClientApplication>>
StreamingHelper::InstallClients(const NodeContainer& hosts, const Address& server)
{
    CheckAdaptation();
    SetClientAttribute("Remote",
                       AddressValue(ToIpv4Endpoint(server, DEFAULT_PORT, "the clients' server")));
    for (uint32_t i = 0; i < hosts.GetN(); ++i)
    {
        m_hostsByNode.emplace(hosts.Get(i)->GetId(), GetClients().size() + i);
    }
    return Adopt(m_clientHelper.Install(hosts), hosts.GetN());
}

void
StreamingHelper::PinClient(const std::string& client, Ptr<Node> host)
{
    const std::vector<std::string>& names = m_workload->clientNames;
    for (std::size_t i = m_clientsByName.size(); i < names.size(); ++i)
    {
        m_clientsByName.emplace(names[i], i);
    }
    const auto number = m_clientsByName.find(client);
    if (number == m_clientsByName.end())
    {
        throw InputError("the workload has no client '" + client + "'");
    }
    const auto installed = m_hostsByNode.find(host->GetId());
    if (installed == m_hostsByNode.end())
    {
        throw InputError("node " + GetNodeName(host->GetId()) + " has no client to pin '" + client +
                         "' to; call InstallClients first");
    }
    m_workload->pinnedHosts[number->second] = installed->second;
}

std::vector<Ptr<ClientApplication>>
StreamingHelper::AttachClients(Ptr<Node> proxyNode, uint32_t hosts)
{
    CheckAdaptation();
    UintegerValue port(0);
    for (uint32_t i = 0; i < proxyNode->GetNApplications() && port.Get() == 0; ++i)
    {
        if (const auto proxy = DynamicCast<ProxyApplication>(proxyNode->GetApplication(i)))
        {
            proxy->GetAttribute("Port", port);
        }
    }
    if (port.Get() == 0 && proxyNode->GetSystemId() == Simulator::GetSystemId())
    {
        throw InputError("node " + std::to_string(proxyNode->GetId()) +
                         " has no proxy to attach clients to; call InstallProxy first");
    }
    m_hostsByNode.emplace(proxyNode->GetId(), GetClients().size());
    return Adopt(m_clientHelper.Attach(proxyNode, hosts, port.Get()), hosts);
}

std::vector<Ptr<ClientApplication>>
StreamingHelper::Adopt(const ApplicationContainer& installed, uint32_t hosts)
{
    m_metrics->Watch(installed);
    if (const auto first = GetOnly<ClientApplication>(installed))
    {
        WarnOfLargePackets(*first);
    }
    return {m_clientHelper.m_clients.end() - hosts, m_clientHelper.m_clients.end()};
}

void
StreamingHelper::CheckAdaptation() const
{
    if (!m_clientHelper.m_rule)
    {
        return;
    }
    const std::vector<MediaObject>& objects = m_workload->catalog->GetObjects();
    if (std::none_of(objects.begin(), objects.end(), [](const MediaObject& object) {
            return object.title != nullptr;
        }))
    {
        throw InputError("an adaptation rule has no encodings to choose from; call ApplyLadder on "
                         "the workload first");
    }
    const auto shares = [](const Ptr<ProxyApplication>& proxy) {
        PointerValue sharing;
        PointerValue buffer;
        if (proxy)
        {
            proxy->GetAttribute("Sharing", sharing);
            proxy->GetAttribute("Buffer", buffer);
        }
        return (sharing.GetObject() && sharing.Get<SharingPolicy>()->Shares()) ||
               (buffer.GetObject() && buffer.Get<BufferPolicy>()->Buffers());
    };
    const auto adapts = [](const Ptr<ClientApplication>& client) {
        return client && client->IsAdaptive();
    };
    const std::vector<Ptr<ClientApplication>>& clients = m_clientHelper.m_clients;
    if (!m_proxies.empty() && std::all_of(m_proxies.begin(), m_proxies.end(), shares) &&
        std::all_of(clients.begin(), clients.end(), adapts))
    {
        throw InputError(
            "sharing and buffer schemes need streams that run at the pace of play, and adaptive "
            "players ask for chunks; if the scheme is for other clients, install those first");
    }
}

void
StreamingHelper::WarnOfLargePackets(const ClientApplication& client)
{
    if (m_warned || m_proxies.empty() || !m_proxies.back())
    {
        return;
    }
    m_warned = true;
    UintegerValue packetSize;
    TimeValue startup;
    m_proxies.back()->GetAttribute("PacketSize", packetSize);
    client.GetAttribute("Startup", startup);
    double longest = 0;
    for (const MediaObject& object : m_workload->catalog->GetObjects())
    {
        longest = std::max(longest, 8 * packetSize.Get() / object.GetBitRate());
    }
    if (longest > startup.Get().GetSeconds())
    {
        std::cerr << "warning: a packet of " << packetSize.Get() << " bytes holds up to "
                  << FormatNumber(longest, 3) << " s of media, more than the startup buffer of "
                  << FormatNumber(startup.Get().GetSeconds())
                  << " s; startup and jitter will be coarse\n";
    }
}

Ptr<ProxyApplication>
StreamingHelper::InstallIdeal(uint32_t hosts)
{
    NS_ABORT_MSG_IF(hosts == 0 || !m_proxies.empty() || !m_clientHelper.m_clients.empty(),
                    "The ideal network needs a host, and a helper of its own");
    m_proxyHelper.SetUpstreams({});
    const auto proxy =
        m_proxies.emplace_back(DynamicCast<ProxyApplication>(m_proxyHelper.Create(true)));
    const auto client = DynamicCast<ClientApplication>(m_clientHelper.Create(true));
    m_clientHelper.AfterInstall();
    m_metrics->Watch(proxy);
    m_metrics->Watch(client);
    const auto network = CreateObject<IdealNetwork>();
    network->Connect(proxy, client, hosts);
    for (const Ptr<Object>& object : std::vector<Ptr<Object>>{network, proxy, client})
    {
        Simulator::ScheduleDestroy(&Object::Dispose, object);
    }
    return proxy;
}

int64_t
StreamingHelper::AssignStreams(int64_t stream)
{
    // A fixed share each keeps a proxy's streams the same whichever rank runs it.
    constexpr int64_t STREAMS_PER_PROXY = 16;
    for (std::size_t i = 0; i < m_proxies.size(); ++i)
    {
        if (m_proxies[i] &&
            m_proxies[i]->AssignStreams(stream + STREAMS_PER_PROXY * i) > STREAMS_PER_PROXY)
        {
            std::cerr << "warning: a proxy's schemes use more than their " << STREAMS_PER_PROXY
                      << " random streams, which then overlap with the next; call "
                         "ProxyHelper::AssignStreams instead\n";
        }
    }
    const int64_t forProxies = STREAMS_PER_PROXY * m_proxies.size();
    const std::vector<Ptr<ClientApplication>>& clients = m_clientHelper.m_clients;
    bool adapts = m_clientHelper.m_rule.has_value();
    for (std::size_t host = 0; host < clients.size(); ++host)
    {
        adapts = (clients[host] && clients[host]->AssignStreams(stream + forProxies + host) > 0) ||
                 adapts;
    }
    return forProxies + (adapts ? clients.size() : 0);
}

} // namespace ns3::streaming
