// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ADAPTATION_REPORT_H
#define STREAMING_ADAPTATION_REPORT_H

#include "../report/html-page.h"
#include "recording.h"

namespace ns3::streaming
{

/// Adds the share of each encoding and the course of one viewing, if any player has adapted.
void AddAdaptation(HtmlPage& page, const Recording& recording);

} // namespace ns3::streaming

#endif // STREAMING_ADAPTATION_REPORT_H
