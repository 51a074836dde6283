// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROXY_ENGINE_H
#define STREAMING_PROXY_ENGINE_H

#include "delivery-planner.h"
#include "pauses.h"
#include "storage-reactions.h"

namespace ns3::streaming
{

/// What the two sides of a network work with.
struct ProxyParts
{
    ProxyState& state;
    Fetcher& fetcher;
    FetchPlanner& fetchPlanner;
    Audience& audience;
};

/**
 * The proxy's logic: it turns requests into viewings, transfers and streams. It knows its network
 * only as an Upstream and a Downstream, which set themselves in its state.
 */
class ProxyEngine
{
  public:
    explicit ProxyEngine(const ProxySetup& setup);

    void OnMessage(Peer& peer, const Message& message);
    void OnClosed(const Peer& peer);
    /// Within an event. @param cutOff whether for a lost server, and not for an object that it
    /// lacks
    void Refuse(const std::vector<Transfer*>& transfers, bool cutOff);
    Transfer* FindTransfer(const Peer& peer, uint32_t number) const;

    ProxyParts GetParts()
    {
        return {m_state, m_fetcher, m_fetchPlanner, m_audience};
    }

  private:
    using TransferKey = std::pair<const Peer*, uint32_t>;

    void FinishEvent();
    void Run(Stream& stream);
    void OnRequest(Peer& peer, const Message& request);
    /// Serves a viewing's first request, or one after a pause or a seek.
    void BeginPiece(Transfer& transfer, const Message& request);
    /// Gives part of another proxy's fetch a new schedule.
    void Move(Transfer& transfer, const Message& request);
    void OnTransferMessage(Transfer& transfer, const Message& message);
    void EndPiece(ServedViewing& viewing, ByteRange played);
    void End(Transfer& transfer, ByteRange played);
    /// Ends a transfer that cannot say what was played; what it was sent stands in.
    void Abandon(Transfer& transfer);
    void FillStore(const ServedViewing* requester);
    void OnBufferDeadline();
    /// @param asked the client's startup length, which holds unless the proxy has its own
    uint64_t GetStartupBytes(ObjectId object, uint64_t from, double asked) const;

    ProxyState m_state;
    Fetcher m_fetcher{m_state};
    FetchPlanner m_fetchPlanner{m_state, m_fetcher};
    Audience m_audience{m_state, m_fetcher};
    Pauses m_pauses{m_state, m_audience};
    DeliveryPlanner m_deliveryPlanner{m_state, m_fetchPlanner, m_audience};
    StorageReactions m_reactions{m_state, m_fetcher};
    std::map<TransferKey, Transfer*> m_transfers;
    uint32_t m_lastViewing{0};
    Alarm m_bufferAlarm{[this] { OnBufferDeadline(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PROXY_ENGINE_H
