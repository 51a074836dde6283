// SPDX-License-Identifier: GPL-2.0-only

#include "reception-watch.h"

namespace ns3::streaming::test
{

namespace
{

Message
Read(const Packet& packet)
{
    StreamingHeader header;
    packet.PeekHeader(header);
    return header.message;
}

} // namespace

ReceptionWatch::ReceptionWatch(Simulation& run)
    : m_run(run)
{
    run.Build();
    m_packets.resize(run.applications.clients.size());
    const auto& links = run.topology->GetLinks();
    for (std::size_t host = 0; host < m_packets.size(); ++host)
    {
        // The link also brings what the client has not asked for, or has already.
        Listen<Ptr<const Packet>>(links.at(links.size() - m_packets.size() + host).Get(1),
                                  "MacRx",
                                  [this, host](Ptr<const Packet> frame) {
                                      const Message message = Unwrap(*frame).message;
                                      if (message.type == Message::MEDIA)
                                      {
                                          m_packets[host].emplace_back(
                                              Simulator::Now().GetSeconds(),
                                              message.range.GetSize());
                                      }
                                  });
        Listen<Ptr<const Packet>>(
            run.applications.clients[host],
            "Tx",
            [this](Ptr<const Packet> packet) { ++m_sent[Read(*packet).type]; });
    }
}

double
ReceptionWatch::GetPeakRate(const ViewingRecord& viewing, double from, double to) const
{
    constexpr double WINDOW = 5;
    const auto& packets = m_packets.at(viewing.host);
    uint64_t peak = 0;
    uint64_t bytes = 0;
    auto end = packets.begin();
    for (const auto& [time, size] : packets)
    {
        for (; end != packets.end() && end->first < time + WINDOW; ++end)
        {
            bytes += end->second;
        }
        peak = from <= time && time < to ? std::max(peak, bytes) : peak;
        bytes -= size;
    }
    return 8 * peak / WINDOW;
}

double
ReceptionWatch::GetPeakRate() const
{
    double peak = 0;
    for (const ViewingRecord& viewing : m_run.viewings)
    {
        peak = std::max(peak, GetPeakRate(viewing, viewing.time + viewing.startup, viewing.end));
    }
    return peak;
}

uint32_t
ReceptionWatch::CountSent(Message::Type type) const
{
    return m_sent.count(type) > 0 ? m_sent.at(type) : 0;
}

} // namespace ns3::streaming::test
