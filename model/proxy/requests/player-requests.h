// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLAYER_REQUESTS_H
#define STREAMING_PLAYER_REQUESTS_H

#include "../delivery/delivery-planner.h"
#include "../delivery/pauses.h"
#include "../merging/merges.h"
#include "transfers.h"

namespace ns3::streaming
{

/// Serves players at a fixed rate. One transfer lasts for the whole viewing, and may share streams.
class PlayerRequests : public RequestHandler,
                       protected Uses<Agenda,
                                      StreamTable,
                                      Transfers,
                                      Viewings,
                                      Audience,
                                      Pauses,
                                      DeliveryPlanner,
                                      Merges,
                                      Fetcher,
                                      Downstream* const,
                                      const ProxyTraces>
{
  public:
    using Uses::Uses;

    /// Serves a valid request under a new number.
    void OnRequest(Peer& peer, const Message& request);

  protected:
    /// Serves the first request, or one after a pause or a seek.
    void Play(Transfer& transfer, const Message& request, bool isFirst);

  private:
    void OnMessage(Transfer& transfer, const Message& message) override;
    void Close(Transfer& transfer) override;
    void OnHeldUp(Transfer& transfer, Stream& stream) override;

    /// Plans the streams again if the player's new rate calls for fewer, or allows more.
    void OnRate(Transfer& transfer, double rate);
    /// To the schemes, it resumes where it plays.
    void PlanAgain(Transfer& transfer);
};

} // namespace ns3::streaming

#endif // STREAMING_PLAYER_REQUESTS_H
