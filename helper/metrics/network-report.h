// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NETWORK_REPORT_H
#define STREAMING_NETWORK_REPORT_H

#include "../report/html-page.h"
#include "recording.h"

namespace ns3::streaming
{

/// Adds a drawing of the network, its fullest links, and its proxies.
void AddNetwork(HtmlPage& page, const Recording& recording, const std::vector<LinkSummary>& links);

} // namespace ns3::streaming

#endif // STREAMING_NETWORK_REPORT_H
