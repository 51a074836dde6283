// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UPLINK_H
#define STREAMING_UPLINK_H

#include "feeds.h"
#include "path-meter.h"

namespace ns3::streaming
{

/// Fetches with packets: it tells the servers of each change to a fetch, and takes what they send.
class Uplink : public Upstream,
               public Servers::User,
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
    Uplink(ProxyEngine& engine,
           const PacketNetwork& network,
           Servers& pool,
           const ProxyServers& servers,
           GroupAccess groups);

    void OnMessage(Peer& peer, const Message& message) override;
    void OnLost(Peer& peer, Failure failure) override;

    /// Leaves all groups, as the proxy stops.
    void Stop();

  private:
    /// A transfer from upstream.
    struct Request
    {
        Peer* connection;
        std::optional<double> opened; ///< until its first packet
        std::vector<uint32_t> fetches{};
    };

    void Open(const Purpose& purpose, ByteRange range) override;
    void Move(uint32_t fetch, const RangeSet& bytes, const Purpose& purpose) override;
    void Cancel(uint32_t fetch, const RangeSet& bytes) override;
    void TellOfAbandon(uint32_t id, ByteRange chunk) override;
    Path GetPath(ObjectId object) const override;
    bool CheckRoute(ObjectId object) override;
    void OnProbe(const Message& probe) override;
    RangeSet Subscribe(Stream& stream, const RangeSet& lacking) override;
    bool IsFeeding(const Stream& stream) const override;
    RangeSet GetFed(ObjectId object) const override;
    bool OffersFeeds(ObjectId object) override;
    void Review(ObjectId object) override;
    bool IsHome(ObjectId object) override;

    bool IsOverdue(uint32_t server) override;
    bool IsBusy() const override;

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
    /// Ends a transfer, and has its bytes asked for again.
    void Retry(uint32_t transfer);

    void Receive(const Message& media);
    /// Settles a packet. @return its bytes by purpose; nothing if it is too late to tell
    std::vector<std::pair<Purpose, ByteRange>> SplitByPurpose(const Message& media);

    const PacketNetwork m_network;
    PathMeter m_meter{catalog, m_network};
    Servers& m_pool;
    Routes m_routes;
    TransferLog m_log;
    Feeds m_feeds;
    std::map<uint32_t, Request> m_requests;

    /// By the objects' `origin`, which selects each server on the way: whether that is a ring.
    std::map<uint32_t, bool> m_loops;
};

} // namespace ns3::streaming

#endif // STREAMING_UPLINK_H
