// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TRANSFER_H
#define STREAMING_TRANSFER_H

#include "../../network/peer.h"
#include "../../network/send-schedule.h"
#include "receive-limits.h"
#include "table.h"
#include "viewing.h"

namespace ns3::streaming
{

/// Serves one kind of request. The defaults suit a player.
class RequestHandler
{
  public:
    virtual ~RequestHandler() = default;
    virtual void OnMessage(Transfer& transfer, const Message& message) = 0;
    /// Ends and destroys a transfer whose requester cannot say what was played.
    virtual void Close(Transfer& transfer) = 0;

    /// A stream that it started for the viewing has no listener left.
    virtual void OnStreamEnd(ServedViewing& /* starter */, bool /* served */)
    {
    }

    /// A stream keeps it waiting for bytes that only other listeners want.
    virtual void OnHeldUp(Transfer& /* transfer */, Stream& /* stream */)
    {
    }

    /// Changes a packet of media from what a player gets to what this requester needs.
    virtual void Relabel(Message& /* frame */, const Stream& /* stream */) const
    {
    }

    /// Bytes are going out. @return whether they may count as the viewing's progress
    virtual bool OnSending(Transfer& /* transfer */, ByteRange /* range */)
    {
        return true;
    }

    /// @return whether the requester itself says when its streams are to stand still
    virtual bool HoldsItsStreams() const
    {
        return false;
    }
};

/// One request for a byte range on a connection. While it lasts, the peer must answer.
class Transfer
{
  public:
    /// How the requester gets its bytes.
    enum Kind
    {
        ASKED,
        FEED,   ///< a child's stream is served like a player
        NOTICE, ///< a child will ask for them later, so they are only fetched ahead
    };

    Transfer(RequestHandler& handler, ServedViewing& viewing, Peer& peer)
        : handler(handler),
          viewing(viewing),
          peer(peer)
    {
        viewing.m_transfers.push_back(this);
    }

    Transfer(const Transfer&) = delete;

    ~Transfer()
    {
        Erase(viewing.m_transfers, this);
    }

    /// Takes from a request when its bytes are due.
    void Schedule(const Message& request, double now)
    {
        m_schedule = SendSchedule::Of(request, now);
        m_unhurried = request.Has(Message::UNHURRIED);
        m_kind = request.Has(Message::FEED) ? FEED : request.Has(Message::NOTICE) ? NOTICE : ASKED;
        viewing.player.startup = request.startup;
        viewing.player.chunkLength = std::max(viewing.player.chunkLength, request.chunkLength);
    }

    /// Has position 0 play no sooner than `timeZero`.
    void Postpone(double timeZero)
    {
        m_schedule.timeZero = std::max(m_schedule.timeZero, timeZero);
    }

    /// @return whether its streams should run only for others' sake
    bool IsPaused() const
    {
        return viewing.IsPaused() && !handler.HoldsItsStreams();
    }

    /// @return whether no viewer is waiting for it
    bool IsUnhurried() const
    {
        return m_unhurried;
    }

    Kind GetKind() const
    {
        return m_kind;
    }

    /// @return what the requester holds for it, and has yet to play
    RangeSet GetStored() const
    {
        return viewing.GetSent().Without(elsewhere);
    }

    /// @return the number that the peer has given it
    uint32_t GetNumber() const
    {
        return m_number;
    }

    const SendSchedule& GetSchedule() const
    {
        return m_schedule;
    }

    /// @return those that it listens to
    const std::vector<Stream*>& GetStreams() const
    {
        return m_streams;
    }

    /// @return the stream of its own that sends what no other will, such as repairs; or null
    Stream* GetFallback() const
    {
        return m_fallback;
    }

    RequestHandler& handler;
    ServedViewing& viewing;
    Peer& peer;
    ReceiveLimits limits;
    RangeSet repairable; ///< sent by multicast alone, so it may be asked for once more
    RangeSet
        elsewhere; ///< of a feed: what the child has cached, gets in another way, or does not need

  private:
    friend class Transfers; // numbers it
    friend class Audience;  // gives it streams

    uint32_t m_number{0};
    SendSchedule m_schedule;
    bool m_unhurried{false};
    Kind m_kind{ASKED};
    std::vector<Stream*> m_streams;
    Stream* m_fallback{nullptr};
};

/// @return whether a feed, and not the child's news, says where a viewing plays
inline bool
IsFed(const ServedViewing& viewing)
{
    const std::vector<Transfer*>& all = viewing.GetTransfers();
    return std::any_of(all.begin(), all.end(), [](const Transfer* transfer) {
        return transfer->GetKind() == Transfer::FEED;
    });
}

} // namespace ns3::streaming

#endif // STREAMING_TRANSFER_H
