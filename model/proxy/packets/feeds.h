// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FEEDS_H
#define STREAMING_FEEDS_H

#include "feed.h"
#include "routes.h"
#include "transfer-log.h"

namespace ns3::streaming
{

/// Gives each of a child's streams the Feed that its server has use for, and ends it with the
/// stream.
class Feeds : Uses<Agenda,
                   StreamTable,
                   ViewingTable,
                   Keeper,
                   Fetcher,
                   Leaders,
                   const Inventory,
                   const Store,
                   Memory,
                   const PrefetchPolicy>
{
  public:
    /// What a server has shown itself to be.
    enum Service
    {
        ORIGIN,  ///< or not known yet
        NOTICES, ///< a parent
        FEEDS,   ///< one that shares streams, or is itself fed
    };

    Feeds(ProxyEngine& engine, Servers& pool, Routes& routes, TransferLog& log, GroupAccess groups);

    Service GetService(uint32_t server) const;
    /// @return whether that is more than was known
    bool NoteService(uint32_t server, Service service);

    /// As Upstream::Subscribe.
    RangeSet Subscribe(Stream& stream, const RangeSet& missing);
    bool IsFeeding(const Stream& stream) const;
    RangeSet GetFed(ObjectId object) const;
    void Review(ObjectId object);
    void OnAsked(const Purpose& purpose, ByteRange range);

    /// @return null if that transfer is no feed
    Feed* Find(uint32_t transfer);

    /// @return whether a stream is waiting for a feed from the server
    bool IsOverdue(uint32_t server) const;

    /// Ends a feed that its parent has given up, and adds those that depended on it to `hit`.
    void Abort(Feed& feed, std::vector<Transfer*>& hit);

    /// Likewise for all on a connection.
    void OnLost(const Peer& peer, std::vector<Transfer*>& hit);

    /// Leaves all groups, as the proxy stops.
    void Stop();

  private:
    Feed* FindOwn(const Stream& stream) const;
    /// @return the feed of the stream that this one has replaced after a pause or seek, or null
    Feed* Inherit(const Stream& stream) const;
    Feed& Open(const Stream& stream, uint32_t id, uint32_t server, bool isNotice);
    void Close(Feed& feed);

    Servers& m_pool;
    Routes& m_routes;
    TransferLog& m_log;
    GroupAccess m_groups;
    FeedMemory m_memory{static_cast<Uses*>(this)};
    GroupPackets m_packets{static_cast<Uses*>(this)};
    std::map<uint32_t, Service> m_services;
    std::map<uint32_t, std::unique_ptr<Feed>> m_feeds;
    std::map<ObjectId, std::vector<Feed*>> m_byObject;
    std::unordered_map<StreamId, Feed*> m_byStream;
    std::vector<std::unique_ptr<Feed>> m_closed; ///< may be on the call stack
    Alarm m_sweepAlarm{[this] { m_closed.clear(); }};
};

} // namespace ns3::streaming

#endif
