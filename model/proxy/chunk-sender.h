// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_SENDER_H
#define STREAMING_CHUNK_SENDER_H

#include "audience.h"
#include "viewings.h"

namespace ns3::streaming
{

/**
 * Serves adaptive players. A run of chunks at one encoding has one stream, which wants all that is
 * left of the object, so that a prefetcher can look ahead. It sends only what has been asked for.
 */
class ChunkSender
{
  public:
    ChunkSender(ProxyState& state, Audience& audience, Viewings& viewings, Pauses& pauses)
        : m_state(state),
          m_audience(audience),
          m_viewings(viewings),
          m_pauses(pauses)
    {
    }

    /// @param switched whether the request before was for another encoding
    void Serve(Transfer& transfer, const Message& request, bool switched);

  private:
    /// Begins a run, or goes on after a pause or seek. What was fetched ahead is kept.
    void BeginPiece(Transfer& transfer, uint64_t from);
    /// Keeps the transfer within the player's own limit, and the proxy's pacing.
    void LimitRate(Transfer& transfer, const Message& request) const;

    ProxyState& m_state;
    Audience& m_audience;
    Viewings& m_viewings;
    Pauses& m_pauses;
};

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_SENDER_H
