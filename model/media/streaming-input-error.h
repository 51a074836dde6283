// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_INPUT_ERROR_H
#define STREAMING_INPUT_ERROR_H

#include <stdexcept>

namespace ns3::streaming
{

/// @addtogroup streaming-media
/// @{

/// A mistake in a flag, attribute or file. The message names the place and the cause.
class InputError : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_INPUT_ERROR_H
