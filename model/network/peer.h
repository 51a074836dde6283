// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PEER_H
#define STREAMING_PEER_H

#include "ns3/streaming-message.h"

namespace ns3::streaming
{

/// @return whether a proxy is giving part of an open fetch another viewing's path and schedule
inline bool
IsMove(const Message& message)
{
    return message.type == Message::REQUEST && !message.Has(Message::VIEWER) &&
           message.previous != 0 && message.previous == message.transfer;
}

/// The other end of a transfer, as the proxy sees it: a connection, or the ideal network.
class Peer
{
  public:
    virtual ~Peer() = default;

    /// Delivers a message reliably; control messages also keep their order.
    virtual void Send(const Message& message) = 0;

    /// @return whether media sent now would leave at once
    virtual bool IsClear() const
    {
        return true;
    }

    /// Asks for a call back, never at once, when `sender` may send. The lowest rank goes first.
    virtual void RequestTurn(uint64_t /* sender */, double /* rank */)
    {
    }

    /// @return how long the oldest queued media has waited, in seconds
    virtual double GetBacklog() const
    {
        return 0;
    }

    /// While a peer is held, its silence counts as a failure.
    virtual void Hold()
    {
    }

    virtual void Release()
    {
    }
};

} // namespace ns3::streaming

#endif // STREAMING_PEER_H
