// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NEEDS_H
#define STREAMING_NEEDS_H

#include "proxy-state.h"

namespace ns3::streaming
{

/// Bytes from upstream, and the listener who needs them soonest.
struct Need
{
    /// @return where the listener plays: by the clock, unless its packets are behind it
    double GetPlaying(double now) const
    {
        return std::min(transfer->schedule.GetPlayhead(now),
                        stream->object.TimeAt(transfer->viewing.GetReached()));
    }

    /// @return its place in the race for bytes; an adaptive player needs its next one at once
    double GetPlace(double now) const
    {
        return stream->IsChunked() ? stream->object.TimeAt(stream->GetNext()) : GetPlaying(now);
    }

    Stream* stream;
    Transfer* transfer; ///< null, like the stream, for bytes that nobody will be sent
    RangeSet bytes;
};

/**
 * Shares out bytes that are being fetched among the viewings that will get them: the listeners of
 * the purpose's stream, and for what the store has room for, those of every stream. The purpose's
 * viewing keeps them unless another is clearly ahead of it.
 */
std::vector<Need> FindNeeds(ProxyState& state, const Purpose& purpose, RangeSet bytes);
/// @return what each of a viewing's streams has due, and has not asked for
std::vector<Need> ListDue(ServedViewing& viewing, double now);

} // namespace ns3::streaming

#endif // STREAMING_NEEDS_H
