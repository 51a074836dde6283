// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SEQUENCE_SEARCH_H
#define STREAMING_SEQUENCE_SEARCH_H

#include "ns3/streaming-adaptation-policy.h"

namespace ns3::streaming
{

/**
 * Searches all sequences of encodings for the next `steps` chunks, each fetched at `forecast`
 * bit/s.
 * @return the first step of the one with the best score; the lowest among equals
 */
uint32_t FindBestFirstStep(const AdaptationContext& context, double forecast, uint32_t steps);

} // namespace ns3::streaming

#endif // STREAMING_SEQUENCE_SEARCH_H
