// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MERGING_COUNT_H
#define STREAMING_MERGING_COUNT_H

#include <vector>

namespace ns3::streaming::test
{

struct MergingCase
{
    double length;
    double lead;  ///< seconds by which streams run ahead of play
    double speed; ///< the clients' rate over the bit rate
    bool hasTwoChannels;
};

/**
 * Follows the manual's rules for `merging` in small steps, with none of the module's code.
 * @return the seconds of media that cross the backbone for complete viewings with no cache
 */
double CountMerging(const MergingCase& setting, const std::vector<double>& arrivals);

} // namespace ns3::streaming::test

#endif // STREAMING_MERGING_COUNT_H
