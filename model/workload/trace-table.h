// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TRACE_TABLE_H
#define STREAMING_TRACE_TABLE_H

#include "trace-draft.h"

namespace ns3::streaming
{

/// Reads a table with a row for each viewing, or for each request, into a draft.
void ReadTraceTable(std::string text, TraceDraft& draft);

} // namespace ns3::streaming

#endif // STREAMING_TRACE_TABLE_H
