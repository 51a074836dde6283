// SPDX-License-Identifier: GPL-2.0-only

#include "path-meter.h"

namespace ns3::streaming
{

PathMeter::PathMeter(const Catalog& catalog, const PacketNetwork& network)
    : m_catalog(catalog),
      m_network(network),
      m_servers(network.servers),
      m_objects(catalog.GetN())
{
}

uint32_t
PathMeter::GetServer(ObjectId object) const
{
    return m_catalog.Get(object).origin % m_network.servers;
}

double
PathMeter::GetRoundTrip(ObjectId object) const
{
    return m_servers[GetServer(object)].roundTrip;
}

Upstream::Path
PathMeter::GetPath(ObjectId object, double now) const
{
    const Server& server = m_servers[GetServer(object)];
    const Measures& own = m_objects[m_catalog.Get(object).GetLowest()];
    return {own.bandwidth > 0 ? own.bandwidth : server.bandwidth,
            server.roundTrip,
            std::max(server.meter.GetLoad(now), server.asked),
            server.meter.GetLag(now),
            own.bestBandwidth > 0 ? own.bestBandwidth : UNLIMITED};
}

void
PathMeter::CountRequest(ObjectId object, int change)
{
    m_servers[GetServer(object)].asked += change * m_catalog.Get(object).GetBitRate();
}

void
PathMeter::OnPacket(const Fetch& fetch,
                    const Message& media,
                    std::optional<double> opened,
                    ViewingTable& viewings,
                    double now)
{
    constexpr uint32_t PACKETS_PER_SAMPLE = 8;
    constexpr double METER_MEMORY = 5; // seconds of media
    const MediaObject& object = m_catalog.Get(fetch.purpose.object);
    Server& server = m_servers[GetServer(object.id)];
    if (opened)
    {
        server.roundTrip =
            std::min(server.roundTrip == 0 ? UNLIMITED : server.roundTrip, now - *opened);
    }
    // A window can hold a packet up for a round trip after the one before it.
    const double due =
        fetch.since + std::max(0.0, object.TimeAt(media.range.begin) - fetch.dueAtOnce);
    const double expected = std::max(due, std::exchange(fetch.lastArrival, now)) + server.roundTrip;
    const bool awaited =
        fetch.purpose.stream != 0 && !fetch.purpose.unhurried && !fetch.purpose.isFill;
    server.meter.Add(media.range.GetSize(), awaited ? now - expected : 0, now);
    const uint32_t path = media.Has(Message::ON_PATH) ? media.token : fetch.purpose.viewing;
    ServedViewing* viewing = viewings.Find(path);
    if (!viewing && path != Purpose::NO_VIEWING)
    {
        return;
    }
    Measures& own = m_objects[object.GetLowest()];
    RateMeter& meter = m_network.pathPerFetch ? fetch.meter : viewing ? viewing->meter : own.meter;
    const double sample = PACKETS_PER_SAMPLE * m_network.packetSize;
    meter.Add(media.range.GetSize(),
              now,
              media.Has(Message::HELD) ? UNLIMITED : fetch.since + server.roundTrip - INSTANT,
              std::max(sample, METER_MEMORY * object.GetBitRate() / 8));
    const bool last = fetch.owed.GetSize() <= media.range.GetSize();
    if (meter.GetTimedBytes() >= (last ? 1 : sample))
    {
        own.bandwidth = server.bandwidth = meter.GetRate();
    }
    if (meter.GetTimedBytes() >= sample)
    {
        own.bestBandwidth = std::max(own.bestBandwidth, meter.GetRate());
    }
}

} // namespace ns3::streaming
