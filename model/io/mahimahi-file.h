// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MAHIMAHI_FILE_H
#define STREAMING_MAHIMAHI_FILE_H

#include "sabre-files.h"

namespace ns3::streaming
{

/// @return whether the text begins with lines that hold one whole number each
bool LooksLikeMahimahi(std::string_view text);

/**
 * Reads a trace in which each line is a millisecond at which 1,500 bytes may be sent. Those bytes
 * are spread over the time since the millisecond before, and the trace repeats at its last one.
 * @throws InputError
 */
std::vector<LinkPeriod> ReadMahimahi(std::string_view text, const std::string& name);

} // namespace ns3::streaming

#endif // STREAMING_MAHIMAHI_FILE_H
