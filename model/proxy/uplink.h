// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UPLINK_H
#define STREAMING_UPLINK_H

#include "load-meter.h"
#include "packet-network.h"

namespace ns3::streaming
{

/// Fetches with packets: it tells the servers of each change to a fetch, and measures the paths.
class Uplink : public Upstream, public PeerListener, private ProxyParts
{
  public:
    Uplink(ProxyEngine& engine, const PacketNetwork& network);

    void OnMessage(Peer& peer, const Message& message) override;
    void OnClosed(Peer& peer) override;

  private:
    struct Server
    {
        double bandwidth{UNLIMITED}; ///< the latest of any object
        double roundTrip{0};
        double asked{0}; ///< the bit rates of the open requests, which rise before the load does
        LoadMeter meter;
    };

    struct Link
    {
        Peer* peer{nullptr}; ///< null until it is needed
        uint32_t requests{0};
    };

    /// A transfer from upstream.
    struct Request
    {
        Link* link;
        std::optional<double> opened; ///< until its first packet
        std::vector<uint32_t> fetches{};
    };

    struct Measures
    {
        double bandwidth{0}; ///< 0 until measured
        double bestBandwidth{0};
        RateMeter meter; ///< of the path without a viewer
    };

    void Open(const Purpose& purpose, ByteRange range) override;
    void Move(uint32_t fetch, const RangeSet& bytes, const Purpose& purpose) override;
    void Cancel(uint32_t fetch, const RangeSet& bytes) override;
    Path GetPath(ObjectId object) const override;

    uint32_t GetServer(ObjectId object) const;
    /// @return the name of a viewing's path, upstream
    uint32_t GetToken(uint32_t viewing) const;
    /// @return when cancelled bytes are taken to have stopped coming, if no more arrive
    double GetCancelledUntil(ObjectId object) const;
    /// Starts a fetch within a transfer, and tells upstream.
    void Add(uint32_t transfer, const Purpose& purpose, const RangeSet& bytes, bool moved);
    /// Takes bytes out of a fetch, which ends with its last. @return its transfer
    uint32_t Settle(uint32_t fetch, const RangeSet& bytes, bool arrived);
    /// Ends a transfer if it has no fetch left.
    void CloseIfDone(uint32_t transfer, const Purpose& last);
    /// Ends a transfer that upstream will not finish, and adds those that depended on it to `hit`.
    void Abort(uint32_t transfer, std::vector<Transfer*>& hit);
    void Receive(const Message& media);
    /// @return a packet's bytes by purpose, and nothing if it is too late to tell their object
    std::vector<std::pair<Purpose, ByteRange>> Sort(const Message& media);
    void Measure(Request& request, const Fetch& fetch, const Message& media);

    ProxyEngine& m_engine;
    const PacketNetwork m_network;
    std::vector<Link> m_links;
    std::vector<Server> m_servers;
    std::vector<Measures> m_objects; ///< a title's encodings share those of the lowest
    std::map<uint32_t, Request> m_requests;
    /// The latest transfers to end, to account for what was already on its way.
    std::deque<std::pair<uint32_t, Purpose>> m_closed;
    uint32_t m_lastTransfer{0};
};

} // namespace ns3::streaming

#endif // STREAMING_UPLINK_H
