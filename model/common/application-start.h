// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_APPLICATION_START_H
#define STREAMING_APPLICATION_START_H

#include "ns3/application.h"
#include "ns3/streaming-input-error.h"

#include <functional>

namespace ns3::streaming
{

/// An application cannot start, and the figures of a run without it would pass for its own.
struct FatalStartError : InputError
{
    using InputError::InputError;
};

/// @throws InputError if ns-3's clock is too coarse to pace packets
void CheckTimeResolution();

/**
 * Runs `start`. An exception must not leave the simulator's event, so an InputError is printed.
 * A FatalStartError also stops the simulation.
 * @return whether there was none
 */
bool TryToStart(const Application& application, const std::function<void()>& start);

} // namespace ns3::streaming

#endif // STREAMING_APPLICATION_START_H
