// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROXY_ENGINE_H
#define STREAMING_PROXY_ENGINE_H

#include "../../common/node-numbers.h"
#include "../fetching/fetch-planner.h"
#include "../fetching/storage-reactions.h"
#include "../requests/child-requests.h"
#include "../requests/chunk-requests.h"
#include "../requests/feed-requests.h"
#include "../requests/notice-requests.h"

namespace ns3::streaming
{

struct ProxySetup
{
    Ptr<const Catalog> catalog;
    Ptr<Store> store;
    Ptr<Memory> memory;
    Ptr<CachePolicy> cache;
    Ptr<PrefetchPolicy> prefetch;
    Ptr<BufferPolicy> buffer;
    Ptr<SharingPolicy> sharing;
    ProxyOptions options;
    ProxyTraces traces;
    Ptr<NodeNumbers> numbers;
};

/// Joins the parts of the proxy, gives each message to its handler, and works off the agenda.
class ProxyEngine
{
    const ProxySetup m_setup;

  public:
    explicit ProxyEngine(const ProxySetup& setup)
        : m_setup(setup)
    {
    }

    /// Gives it its network, and the schemes their store and memory.
    void Start(Upstream& from, Downstream& to);
    /// Leaves the cache the answers that it may still ask for, once the engine is gone.
    void Stop();
    void OnMessage(Peer& peer, const Message& message);
    void OnClosed(const Peer& peer);

    // Each part takes from here those that it lists; see Uses.
    const Catalog& catalog{*m_setup.catalog};
    Store& store{*m_setup.store};
    Memory& memory{*m_setup.memory};
    CachePolicy& cache{*m_setup.cache};
    PrefetchPolicy& prefetch{*m_setup.prefetch};
    BufferPolicy& bufferPolicy{*m_setup.buffer};
    SharingPolicy& sharing{*m_setup.sharing};
    const ProxyOptions& options{m_setup.options};
    const ProxyTraces& traces{m_setup.traces};
    NodeNumbers& numbers{*m_setup.numbers};
    Upstream* upstream{nullptr};
    Downstream* downstream{nullptr};
    StreamTable streams{catalog.GetN()};
    ViewingTable viewingTable{catalog.GetN()};
    FetchTable fetches{catalog.GetN()};
    Agenda agenda{streams, [this] { FinishEvent(); }};
    Inventory inventory{this};
    Crowds crowds{this};
    Keeper keeper{this};
    Fetcher fetcher{this};
    Leaders leaders{this};
    FetchPlanner fetchPlanner{this};
    Viewings viewings{this};
    Audience audience{this};
    Pauses pauses{this};
    DeliveryPlanner planner{this};
    Merges merges{this};
    Transfers transfers{this};
    ChildViewings childViewings{this};

  private:
    /// Each object's path and startup bytes.
    using Answers = std::vector<std::pair<Upstream::Path, uint64_t>>;

    void OnRequest(Peer& peer, const Message& request);
    void OnChildRequest(Peer& peer, const Message& request);
    void FinishEvent();
    void Run(Stream& stream);
    void Review(ObjectId object);
    void OnBufferDeadline();

    StorageReactions m_reactions{this};
    PlayerRequests m_players{this};
    ChunkRequests m_chunks{this};
    ChildRequests m_children{this};
    FeedRequests m_feeds{this};
    NoticeRequests m_notices{this};
    std::shared_ptr<Answers> m_last{std::make_shared<Answers>()}; ///< empty until the stop
    Alarm m_bufferAlarm{[this] { OnBufferDeadline(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PROXY_ENGINE_H
