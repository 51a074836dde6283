// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UPLINK_H
#define STREAMING_UPLINK_H

#include "../engine/proxy-engine.h"
#include "path-meter.h"

namespace ns3::streaming
{

/// Fetches with packets: it tells the servers of each change to a fetch, and takes what they send.
class Uplink : public Upstream,
               public PeerListener,
               Uses<Agenda,
                    StreamTable,
                    ViewingTable,
                    FetchTable,
                    Keeper,
                    Fetcher,
                    Leaders,
                    Viewings,
                    Transfers,
                    const Catalog,
                    const PrefetchPolicy>
{
  public:
    Uplink(ProxyEngine& engine, const PacketNetwork& network);

    void OnMessage(Peer& peer, const Message& message) override;
    void OnClosed(Peer& peer) override;

  private:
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

    void Open(const Purpose& purpose, ByteRange range) override;
    void Move(uint32_t fetch, const RangeSet& bytes, const Purpose& purpose) override;
    void Cancel(uint32_t fetch, const RangeSet& bytes) override;
    Path GetPath(ObjectId object) const override;
    bool CheckRoute(ObjectId object) override;
    void OnProbe(const Message& probe) override;
    /// @return the least busy connection to the object's server
    Link& Connect(ObjectId object);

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
    /// Settles a packet. @return its bytes by purpose; nothing if it is too late to tell
    std::vector<std::pair<Purpose, ByteRange>> SplitByPurpose(const Message& media);

    const PacketNetwork m_network;
    PathMeter m_meter{catalog, m_network};
    std::vector<Link> m_links;
    std::map<uint32_t, Request> m_requests;
    /// The latest transfers to end, to account for what was already on its way.
    std::deque<std::pair<uint32_t, Purpose>> m_closed;
    uint32_t m_lastTransfer{0};
    /// By the objects' `origin`, which selects each server on the way: whether that is a ring.
    std::map<uint32_t, bool> m_loops;
};

} // namespace ns3::streaming

#endif // STREAMING_UPLINK_H
