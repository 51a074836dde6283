// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TABLE_ADVICE_H
#define STREAMING_TABLE_ADVICE_H

#include "column-map.h"
#include "csv-scanner.h"

#include <functional>

namespace ns3::streaming
{

/**
 * @param value of a column, in no unit
 * @param name gives the flag, or the part of one, that states a unit such as `kbps`
 * @return what the value would be in each likely unit, as in `743 kbit/s with A, or 743 Mbit/s with
 * B`
 */
std::string ListReadings(ColumnSpec::Kind kind,
                         double value,
                         const std::function<std::string(const std::string&)>& name);

/**
 * Says what a file seems to be, in which no row will do as the header, and how it could be read.
 * @param header stands on the row that comes nearest
 */
std::string AdviseOnHeader(std::string_view text, const ColumnMap& map, const CsvScanner& header);

} // namespace ns3::streaming

#endif // STREAMING_TABLE_ADVICE_H
