// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NEEDS_H
#define STREAMING_NEEDS_H

#include "proxy-state.h"

namespace ns3::streaming
{

/// Bytes from upstream, and the listener who needs them soonest.
struct Need
{
    Stream* stream;
    Session* session; ///< null, like the stream, for bytes that nobody will be sent
    RangeSet bytes;
};

/**
 * Shares out bytes that are being fetched among the viewings that will get them: the listeners of
 * `owner`, and for what the store has room for, those of every stream.
 * @param owner the stream that they are fetched for, if any
 * @param incumbent a session that keeps them unless another is clearly ahead of it
 */
std::vector<Need> FindNeeds(const ProxyState& state,
                            ObjectId object,
                            RangeSet bytes,
                            Stream* owner,
                            uint32_t incumbent);

} // namespace ns3::streaming

#endif // STREAMING_NEEDS_H
