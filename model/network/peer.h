// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PEER_H
#define STREAMING_PEER_H

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-message.h"

namespace ns3::streaming
{

constexpr double FILL_RANK = 1e9;     ///< from which on the turns are for fills
constexpr double FILL_RECHECK = 0.02; ///< seconds until a fill that may not go asks again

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

    /// @return false while a fill would take the link from viewers on the peer's other connections
    virtual bool MayFill() const
    {
        return true;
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

/// @return whether the catalog has all that a request asks for; if not, it is refused
inline bool
CheckRequest(Peer& peer, const Message& request, const Catalog& catalog)
{
    const uint64_t size = request.object < catalog.GetN() ? catalog.Get(request.object).size : 0;
    const bool isValid = !request.range.IsEmpty() && request.range.end <= size;
    if (!isValid)
    {
        peer.Send(Message::Make(Message::REFUSE, request.transfer));
    }
    return isValid;
}

/// @return when a request's viewing began, or reached its own proxy
inline double
GetArrival(const Message& request, double now)
{
    const bool isNew = request.Has(Message::VIEWER) && !request.Has(Message::UNDER_WAY);
    return isNew ? now : std::min(request.arrival, now);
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

    /// A server has answered a call.
    virtual void OnAnswer(const Message& /* answer */)
    {
    }

    /// Lost media has been queued to be sent again.
    virtual void OnResend(Peer& /* peer */, const Message& /* media */)
    {
    }
};

} // namespace ns3::streaming

#endif // STREAMING_PEER_H
