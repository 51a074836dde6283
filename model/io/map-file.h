// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MAP_FILE_H
#define STREAMING_MAP_FILE_H

#include "streaming-network-map.h"

#include <iosfwd>

namespace ns3::streaming
{

/// ReadMap, for a text that has been read from the file `name`.
NetworkMap ParseMap(std::string text,
                    const std::string& name,
                    double rate,
                    const TableFormat& format,
                    std::ostream& warnings);

} // namespace ns3::streaming

#endif // STREAMING_MAP_FILE_H
