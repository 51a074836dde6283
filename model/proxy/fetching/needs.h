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

/**
 * Shares out bytes that are being fetched among the viewings that will get them: the listeners of
 * the purpose's stream, and for what the store has room for, those of every stream. The purpose's
 * viewing keeps them unless another is clearly ahead of it.
 */
std::vector<Need> FindNeeds(StreamTable& streams,
                            const Store& store,
                            const Purpose& purpose,
                            RangeSet bytes,
                            double now);
/// @return what each of a viewing's streams has due, and has not asked for
std::vector<Need> ListDue(const ServedViewing& viewing, double now);

} // namespace ns3::streaming

#endif // STREAMING_NEEDS_H
