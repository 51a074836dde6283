// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLAIN_WORDS_H
#define STREAMING_PLAIN_WORDS_H

#include "ns3/object.h"
#include "ns3/streaming-summary.h"

namespace ns3::streaming
{

std::string FormatPercent(double share);
/// @return the figures that matter most, each as a label and a phrase
std::vector<std::pair<std::string, std::string>> GetHeadlines(const Summary& summary);
/// @return a value of summary.csv, rounded and with the unit that its column's name implies
std::string FormatColumn(const std::string& name, const std::string& value);
/// @return a sentence with those of a proxy's attributes that are not their defaults
std::string DescribeAttributes(const Object& proxy);

} // namespace ns3::streaming

#endif // STREAMING_PLAIN_WORDS_H
