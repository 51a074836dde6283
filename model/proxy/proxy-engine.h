// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROXY_ENGINE_H
#define STREAMING_PROXY_ENGINE_H

#include "chunk-sender.h"
#include "delivery-planner.h"
#include "merges.h"
#include "storage-reactions.h"
#include "viewings.h"

namespace ns3::streaming
{

/// What the two sides of a network work with.
struct ProxyParts
{
    ProxyState& state;
    Fetcher& fetcher;
    FetchPlanner& fetchPlanner;
    Audience& audience;
    Viewings& viewings;
};

/**
 * The proxy's logic: it turns requests into viewings, transfers and streams. It knows its network
 * only as an Upstream and a Downstream.
 */
class ProxyEngine
{
  public:
    explicit ProxyEngine(const ProxySetup& setup);

    /// Gives it its network, and the schemes their store and memory.
    void Start(Upstream& upstream, Downstream& downstream);
    /// Leaves the cache the answers that it may still ask for, once the engine is gone.
    void Stop();
    void OnMessage(Peer& peer, const Message& message);
    void OnClosed(const Peer& peer);
    /// Within an event. @param cutOff whether for a lost server, and not for an object that it
    /// lacks
    void Refuse(const std::vector<Transfer*>& transfers, bool cutOff);
    Transfer* FindTransfer(const Peer& peer, uint32_t number) const;

    ProxyParts GetParts()
    {
        return {m_state, m_fetcher, m_fetchPlanner, m_audience, m_viewings};
    }

  private:
    using TransferKey = std::pair<const Peer*, uint32_t>;

    /// Each object's path and startup bytes.
    using Answers = std::vector<std::pair<Upstream::Path, uint64_t>>;

    void FinishEvent();
    void Run(Stream& stream);
    /// @return a transfer, and the parts that have been moved out of it
    std::vector<Transfer*> ListParts(TransferKey key) const;
    void OnRequest(Peer& peer, const Message& request);
    /// Serves an adaptive player's request, in place of its last.
    void OnChunkRequest(Peer& peer, const Message& request);
    Transfer& Open(ServedViewing& viewing, Peer& peer, const Message& request);
    /// Lets a transfer go on under the number of a new request.
    void Renumber(Transfer& transfer, uint32_t number);
    /// Takes from a request when its bytes are due.
    void Schedule(Transfer& transfer, const Message& request);
    /// Serves a player's first request, or one after a pause or a seek.
    void Play(Transfer& transfer, const Message& request);
    /// Plans a player's streams again if its new rate calls for fewer, or allows more.
    void OnRate(Transfer& transfer, double rate);
    /// Serves a child's fetch. @param from the transfer that owed the bytes so far, if any
    void Relay(Transfer& transfer, const Message& request, const RangeSet& bytes, Transfer* from);
    void OnTransferMessage(Transfer& transfer, const Message& message);
    void OnAdaptiveMessage(Transfer& transfer, const Message& message);
    /// @param played by a player; if it cannot say, what it was sent stands in
    void Close(Transfer& transfer, std::optional<ByteRange> played = {});
    /// Destroys a transfer that listens to no stream.
    void Remove(Transfer& transfer);
    /// @return what a prompt start on `asked` needs, and is not cached
    RangeSet GetUncachedOpening(const ServedViewing& viewing, ByteRange asked) const;
    void FillStore(const ServedViewing* requester);
    void OnBufferDeadline();
    /// @param asked the client's startup length, which holds unless the proxy has its own
    uint64_t GetStartupBytes(ObjectId object, uint64_t from, double asked) const;

    ProxyState m_state;
    Fetcher m_fetcher{m_state};
    FetchPlanner m_fetchPlanner{m_state, m_fetcher};
    Audience m_audience{m_state, m_fetcher};
    Pauses m_pauses{m_state, m_audience};
    Merges m_merges{m_state, m_audience};
    Viewings m_viewings{m_state, m_pauses};
    DeliveryPlanner m_deliveryPlanner{m_state, m_fetchPlanner, m_audience};
    ChunkSender m_chunkSender{m_state, m_audience, m_viewings, m_pauses};
    StorageReactions m_reactions{m_state, m_fetcher};
    std::multimap<TransferKey, Transfer*> m_transfers;
    std::shared_ptr<Answers> m_last{std::make_shared<Answers>()}; ///< empty until the stop
    Alarm m_bufferAlarm{[this] { OnBufferDeadline(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PROXY_ENGINE_H
