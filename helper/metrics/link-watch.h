// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LINK_WATCH_H
#define STREAMING_LINK_WATCH_H

#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/streaming-summary.h"

#include <deque>

namespace ns3::streaming
{

/// What one device has sent. Another MPI rank's record of it can be added.
struct LinkRecord
{
    void Add(const LinkRecord& other);

    uint64_t bytes{0};
    uint64_t drops{0};
    double peakBytes{0};    ///< in a whole second
    double lastSent{0};     ///< when
    double rate{0};         ///< bit/s at the last look; 0 if it has none
    double lastLook{0};     ///< when
    double capacityBits{0}; ///< that it could have sent until then
};

/// Counts what each device sends and loses, from the end of the warm-up on.
class LinkWatch
{
  public:
    /// Connects to all devices. @param packets counts their transmissions
    LinkWatch(double warmup, uint64_t& packets);
    LinkWatch(const LinkWatch&) = delete;

    /// @return a record for each device, in an order that all ranks share
    std::vector<LinkRecord> GetRecords() const;
    void Merge(const std::vector<LinkRecord>& records);
    /// @param end of the run, unless a link was busy for longer
    std::vector<LinkSummary> Summarize(double end) const;

  private:
    struct Sender
    {
        Ptr<NetDevice> device;
        bool isWired{false}; ///< whether it reports what it sends, and not just what it is given
        bool isWatched{false};
        LinkRecord record{};
        Time lastSent{};
        Time secondEnd{};
        double secondBytes{0};
    };

    void Connect(Sender& sender);
    void OnSent(Sender& sender, uint32_t bytes);
    /// A packet ends in a later second than the last. @return its bytes that fall into this one
    double BeginSecond(Sender& sender, uint32_t bytes, double now) const;

    const Time m_warmup;
    uint64_t& m_packets;
    std::deque<Sender> m_senders;
};

} // namespace ns3::streaming

#endif // STREAMING_LINK_WATCH_H
