// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NEEDS_H
#define STREAMING_NEEDS_H

#include "../state/stream.h"

#include "ns3/streaming-store.h"

namespace ns3::streaming
{

/// Bytes from upstream, and the listener who needs them soonest.
struct Need
{
    /// @return `purpose` with this listener's path, and the urgency of its stream
    Purpose Adopt(Purpose purpose, ViewingTable& viewings, double now) const;

    Stream* stream;
    Transfer* transfer; ///< null, like the stream, for bytes that nobody will be sent
    RangeSet bytes;
};

/// @return whether all its listeners store what it sends, so that a follower may need that sooner
bool IsAheadOfListeners(const Stream& stream, double now);

/**
 * Shares out bytes that are being fetched among the viewings that wait for them: the listeners of
 * the purpose's stream and of its `followers`, and for what the store has room for, those of every
 * stream. The purpose's viewing keeps them unless another is clearly ahead of it.
 */
std::vector<Need> ShareOut(StreamTable& streams,
                           const Store& store,
                           const Purpose& purpose,
                           RangeSet bytes,
                           const std::vector<Stream*>& followers,
                           double now);
/// @return what each of a viewing's streams has due by then, and has not asked for
std::vector<Need> ListDue(const ServedViewing& viewing, double time);

} // namespace ns3::streaming

#endif // STREAMING_NEEDS_H
