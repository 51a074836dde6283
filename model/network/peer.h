// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PEER_H
#define STREAMING_PEER_H

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-message.h"

namespace ns3::streaming
{

/// The other end of a transfer, as a server sees it: a connection, or a stand-in for one.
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

    /// @return whether it is on this node, with no link between
    virtual bool IsAttached() const
    {
        return false;
    }

    /// @return whether whatever it is sent reaches it at once
    virtual bool IsInstant() const
    {
        return false;
    }

    /// @return the id of the node that opened the connection
    virtual uint32_t GetOpener() const
    {
        return 0;
    }
};

/// @return the bytes that a request asks for; if the catalog has none of them, it is refused
inline ByteRange
CheckRequest(Peer& peer, const Message& request, const Catalog& catalog)
{
    const uint64_t size = request.object < catalog.GetN() ? catalog.Get(request.object).size : 0;
    if (request.range.Intersect({0, size}).IsEmpty())
    {
        peer.Send(Message::Make(Message::REFUSE, request.transfer));
    }
    return request.range.Intersect({0, size});
}

/// Hears what peers do.
class PeerListener
{
  public:
    virtual ~PeerListener() = default;
    virtual void OnMessage(Peer& peer, const Message& message) = 0;
    /// The peer is lost, and must be forgotten.
    virtual void OnClosed(Peer& peer) = 0;

    /// The turn that `sender` asked for has come.
    virtual void OnTurn(uint64_t /* sender */)
    {
    }

    /// Lost media has been queued to be sent again.
    virtual void OnResend(Peer& /* peer */, const Message& /* media */)
    {
    }
};

} // namespace ns3::streaming

#endif // STREAMING_PEER_H
