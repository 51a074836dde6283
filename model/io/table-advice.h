// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TABLE_ADVICE_H
#define STREAMING_TABLE_ADVICE_H

#include "column-map.h"
#include "csv-scanner.h"

namespace ns3::streaming
{

/// @return the unit that makes a link's highest rate likely: `bps`, `kbps` or `mbps`
std::string GuessRateUnit(double highest);

/**
 * Says what a file seems to be, in which no row will do as the header, and what would read it.
 * @param header stands on the row that comes nearest
 */
std::string AdviseOnHeader(std::string_view text, const ColumnMap& map, const CsvScanner& header);

} // namespace ns3::streaming

#endif // STREAMING_TABLE_ADVICE_H
