// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RUN_REPORT_H
#define STREAMING_RUN_REPORT_H

#include "../metrics/recording.h"

namespace ns3::streaming
{

/// Writes a run's report.html and its plots.
void WriteRunReport(const std::string& folder,
                    const Recording& recording,
                    const Summary& summary,
                    const std::vector<ViewingRecord>& viewings,
                    const std::vector<LinkSummary>& links);

} // namespace ns3::streaming

#endif // STREAMING_RUN_REPORT_H
