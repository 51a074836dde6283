// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RANDOM_USER_H
#define STREAMING_RANDOM_USER_H

#include <cstdint>

namespace ns3::streaming
{

/// @addtogroup streaming-applications
/// @{

/// An application that draws random numbers. ns3::Application has this method only from ns-3.42 on.
class RandomUser
{
  public:
    /// Fixes its random streams, from `stream` on. @return how many it uses
    virtual int64_t AssignStreams(int64_t stream) = 0;

  protected:
    virtual ~RandomUser() = default;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_RANDOM_USER_H
