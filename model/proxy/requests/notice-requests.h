// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NOTICE_REQUESTS_H
#define STREAMING_NOTICE_REQUESTS_H

#include "child-viewings.h"

namespace ns3::streaming
{

/**
 * Prefetches for a child. Its *notice* says which bytes it will ask for, and when they play. They
 * get a stream that sends nothing, from which the child's fetches take them over.
 */
class NoticeRequests : public RequestHandler,
                       Uses<Agenda, Transfers, ChildViewings, Audience, Fetcher>
{
  public:
    using Uses::Uses;

    /// Takes a valid notice under a new number.
    void OnRequest(Peer& peer, const Message& request);

  private:
    void OnMessage(Transfer& transfer, const Message& message) override;
    void Close(Transfer& transfer) override;
    bool HoldsItsStreams() const override;

    /// Goes on from a new position, with further bytes.
    void Renew(Transfer& transfer, const Message& request);
};

} // namespace ns3::streaming

#endif
