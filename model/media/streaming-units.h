// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UNITS_H
#define STREAMING_UNITS_H

#include <cstdint>
#include <optional>
#include <string>

namespace ns3::streaming
{

/// @addtogroup streaming-media
/// @{

/*
 * Readers for quantities in their usual spellings. ns-3's own abort on a malformed value; these
 * throw InputError, and refuse negative and non-finite values.
 */

double ParseNumber(const std::string& text);
/// Reads `0.01` or `1%`.
double ParseShare(const std::string& text);
uint64_t ParseCount(const std::string& text);
bool ParseBoolean(const std::string& text);
/// Reads `250ms`, `2s`, `1.5h` or a plain number of seconds.
double ParseSeconds(const std::string& text);
/// Reads `500kbps`, `5 Mbit/s`, `1MiB/s` or a plain number of bit/s.
double ParseBitRate(const std::string& text);
/// Reads a client's rate; `0` is an infinite one. @return nothing for `measured`
std::optional<double> ParseClientRate(const std::string& text);
/// Reads `20%`, `10GB`, `512MiB`, `1000B` or `0`; a percentage is of `whole`.
uint64_t ParseSize(const std::string& text, uint64_t whole);

/// @return `value` in plain notation, with at most `decimals` digits after the point
std::string FormatNumber(double value, int decimals = 6);
/// @return three digits and a unit, as in `615 MB`
std::string FormatBytes(double bytes);
/// @return three digits and a unit, as in `7.5 min`
std::string FormatDuration(double seconds);
/// @return three digits and a unit, as in `1.25 Mbit/s`
std::string FormatBitRate(double rate);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_UNITS_H
