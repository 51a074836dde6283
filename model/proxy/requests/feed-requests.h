// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FEED_REQUESTS_H
#define STREAMING_FEED_REQUESTS_H

#include "child-viewings.h"
#include "player-requests.h"

namespace ns3::streaming
{

/**
 * Serves a child's stream like a player, so that it can share streams and read memory buffers. The
 * transfer is called a *feed*. Unlike a player, a child may lack any bytes and have any others.
 */
class FeedRequests : public PlayerRequests, Uses<ChildViewings, Keeper>
{
  public:
    template <typename Engine>
    explicit FeedRequests(Engine* engine)
        : PlayerRequests(engine),
          Uses<ChildViewings, Keeper>(engine)
    {
    }

    /// Serves a valid feed under a new number.
    void Open(Peer& peer, const Message& request);

  private:
    void OnMessage(Transfer& transfer, const Message& message) override;
    void Close(Transfer& transfer) override;
    bool OnSending(Transfer& transfer, ByteRange range) override;

    void Plan(Transfer& transfer, const Message& request, bool isFirst);
    void Shorten(Transfer& transfer, ByteRange range);
    /// Tells the child how much of its memory the plan needs.
    void AskToStore(const Transfer& transfer) const;
};

} // namespace ns3::streaming

#endif
