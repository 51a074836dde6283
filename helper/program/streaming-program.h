// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROGRAM_H
#define STREAMING_PROGRAM_H

namespace ns3::streaming
{

/// @addtogroup streaming-helpers
/// @{

/**
 * The simulator program. Call it from your own main, and the schemes that your program defines
 * can be chosen by name like any other.
 *
 * @return 0, or 2 after a mistake in a flag or file, or 1 if runs of a sweep failed
 */
int RunProgram(int argc, char* argv[]);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_PROGRAM_H
