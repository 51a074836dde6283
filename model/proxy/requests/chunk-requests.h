// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_REQUESTS_H
#define STREAMING_CHUNK_REQUESTS_H

#include "transfers.h"

namespace ns3::streaming
{

/**
 * Serves adaptive players. A run of chunks at one encoding has one stream, which wants all that is
 * left of the object, so that a prefetcher can look ahead. It sends only what has been asked for.
 */
class ChunkRequests : public RequestHandler,
                      Uses<Agenda,
                           Transfers,
                           Viewings,
                           Audience,
                           Fetcher,

                           Upstream* const,
                           const ProxyTraces,
                           const ProxyOptions>
{
  public:
    using Uses::Uses;

    /// Serves a request in place of the player's last. @param isValid else it only ends that one
    void OnRequest(Peer& peer, const Message& request, bool isValid);

  private:
    void OnMessage(Transfer& transfer, const Message& message) override;
    void Close(Transfer& transfer) override;
    /// @param switched whether the request before was for another encoding
    void Serve(Transfer& transfer, const Message& request, bool switched);
    /// Begins a run, or goes on after a pause or seek. What was fetched ahead is kept.
    void BeginPiece(Transfer& transfer, uint64_t from);
    /// Keeps the transfer within the player's own limit, and the proxy's pacing.
    void LimitRate(Transfer& transfer, const Message& request) const;
};

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_REQUESTS_H
