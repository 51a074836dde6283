// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RESULT_FILES_H
#define STREAMING_RESULT_FILES_H

#include "recording.h"

namespace ns3::streaming
{

/// The version of the files in a results folder.
constexpr const char* RESULT_FORMAT = "1";

/// @return false, with a warning, if there is a file whose header lacks `mark`, and so is the
/// user's own
bool MayReplace(const std::string& path, const std::string& mark);
/// Writes a header and rows, whose fields are ready for a CSV.
void WriteTable(const std::string& path, const std::vector<std::vector<std::string>>& rows);
void WriteSummary(const std::string& path, const Summary& summary);
void WriteSessions(const std::string& path,
                   const Recording& recording,
                   const std::vector<ViewingRecord>& viewings);
void WriteLoad(const std::string& path, const Recording& recording);
void WriteProxies(const std::string& path, const Recording& recording);
/// Leaves a file that is the user's own, with a warning.
void WriteLinks(const std::string& path, const std::vector<LinkSummary>& links);

} // namespace ns3::streaming

#endif // STREAMING_RESULT_FILES_H
