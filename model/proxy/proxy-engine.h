// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROXY_ENGINE_H
#define STREAMING_PROXY_ENGINE_H

#include "../storage/storage-observer.h"
#include "pauses.h"
#include "planner.h"
#include "streamer.h"

namespace ns3::streaming
{

/**
 * The proxy without its sockets: it takes messages and answers with messages. The packet-level
 * and the ideal network both drive this one implementation.
 */
class ProxyEngine : private StorageObserver
{
  public:
    explicit ProxyEngine(const ProxySetup& setup);

    void OnClientMessage(Peer& peer, const Message& message);
    void OnClientTurn(StreamId stream);
    /// Counts media that a connection sends again as sent.
    void OnClientResend(const Peer& peer, const Message& media);
    void OnClientLost(const Peer& peer);
    void OnUpstreamMessage(const Message& message);
    void OnUpstreamLost(const Peer& upstream);

    /// @return when a transfer plays, or would have played, media time 0
    double GetAnchor(const Peer& peer, uint32_t transfer) const;
    /// On the ideal network, delivers all of the object that has fallen due.
    void CatchUp(ObjectId object);

    /// @return the time of the event that is being handled
    double GetEventTime() const
    {
        return m_state.now;
    }

    std::size_t GetSessionCount() const
    {
        return m_state.sessions.size();
    }

    std::size_t GetStreamCount() const
    {
        return m_state.streams.size();
    }

    std::size_t GetFetchCount() const
    {
        return m_fetcher.GetUplink().GetOpenCount();
    }

  private:
    using TransferKey = std::pair<const Peer*, uint32_t>;

    void BeforeStoreChange(ObjectId object) override;
    void OnAdmit(ObjectId object, ByteRange range) override;
    void OnEvict(ObjectId object, ByteRange range, const RangeSet& lost) override;
    void BeforeBufferChange(ObjectId object) override;
    void OnBufferChange(ObjectId object) override;
    void OnReaderAdded(BufferId buffer, StreamId stream) override;

    void OnRequest(Peer& peer, const Message& request);
    /// Serves a session's first request, or one after a pause or a seek.
    void BeginPiece(Session& session, const Message& request);
    /// Gives part of another proxy's fetch a new schedule.
    void Move(Session& session, const Message& request);
    void OnSessionMessage(Session& session, const Message& message);
    void EndPiece(Session& session, ByteRange played);
    void End(Session& session, ByteRange played);
    /// Ends a session that cannot say what it played; what it was sent stands in.
    void Abandon(Session& session);
    /// @param cutOff whether for a lost server, and not for an object that it lacks
    void Refuse(const std::vector<uint32_t>& sessions, bool cutOff);
    void FillStore(const Session* requester);
    void OnBufferDeadline();
    void RunWoken(StreamId id);
    /// @param asked the client's startup length, which holds unless the proxy has its own
    uint64_t GetStartupBytes(ObjectId object, uint64_t from, double asked) const;

    /// Runs one event, and then everything that it has woken.
    template <typename Action>
    void Handle(Action action);

    ProxyState m_state;
    Fetcher m_fetcher{m_state};
    Supply m_supply{m_state, m_fetcher};
    Audience m_audience;
    Streamer m_streamer{m_state, m_fetcher, m_supply, m_audience};
    Pauses m_pauses;
    Planner m_planner{m_state, m_supply, m_audience};
    std::map<TransferKey, uint32_t> m_transfers;
    std::vector<ObjectId> m_admitted; ///< objects with admitted bytes to fetch
    uint32_t m_lastSession{0};
    Alarm m_bufferAlarm{[this] { OnBufferDeadline(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PROXY_ENGINE_H
