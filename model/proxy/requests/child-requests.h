// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHILD_REQUESTS_H
#define STREAMING_CHILD_REQUESTS_H

#include "child-viewings.h"

namespace ns3::streaming
{

/// Serves the fetches of other proxies. Each has a stream to itself, and ends with its last byte.
class ChildRequests
    : public RequestHandler,
      Uses<Agenda, Transfers, Viewings, ChildViewings, Audience, Fetcher, const ProxyTraces>
{
  public:
    using Uses::Uses;

    /// Serves a valid request under a new number.
    void OnRequest(Peer& peer, const Message& request);

  private:
    void OnMessage(Transfer& transfer, const Message& message) override;
    void Close(Transfer& transfer) override;
    void OnStreamEnd(ServedViewing& starter, bool served) override;
    void Relabel(Message& frame, const Stream& stream) const override;
    bool OnSending(Transfer& transfer, ByteRange range) override;
    bool HoldsItsStreams() const override;

    /// @param from the transfer that owed the bytes so far, if any
    void Serve(Transfer& transfer, const Message& request, const RangeSet& bytes, Transfer* from);
    /// Gives a fetch's stream what has been fetched ahead of its bytes for a notice.
    void TakeOver(Transfer& notice, Stream& stream);
};

} // namespace ns3::streaming

#endif
