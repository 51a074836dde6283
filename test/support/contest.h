// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CONTEST_H
#define STREAMING_CONTEST_H

#include <cstdint>
#include <string>

namespace ns3::streaming::test
{

/// A client's UDP connection beside bulk TCP flows, on one link of 10 Mbit/s.
struct Contest
{
    struct Result
    {
        double share;   ///< of the media that arrives, over an equal share of all that does
        double control; ///< the part of the connection's packets that carry no media
    };

    /// The viewer asks for more than the link carries. All figures leave out the first fifth.
    Result Run(double seconds) const;

    bool fqCoDel;
    uint32_t queue; ///< packets at the device
    double roundTrip;
    uint32_t flows;
    std::string tcp;
};

} // namespace ns3::streaming::test

#endif // STREAMING_CONTEST_H
