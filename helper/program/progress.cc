// SPDX-License-Identifier: GPL-2.0-only

#include "progress.h"

#include "ns3/streaming-units.h"

#include <algorithm>
#include <iostream>
#include <unistd.h>

namespace ns3::streaming
{

bool
Progress::IsOnTerminal()
{
    static const bool terminal = isatty(STDERR_FILENO) != 0;
    return terminal;
}

double
Progress::GetElapsed() const
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - m_start).count();
}

void
Progress::Show(double share, const std::string& note)
{
    const double elapsed = GetElapsed();
    if (!IsOnTerminal() || elapsed < m_nextShow)
    {
        return;
    }
    m_nextShow = elapsed + 0.5;
    m_shown = true;
    share = std::min(share, 0.99);
    std::cerr << "\r\033[K" << note << FormatNumber(100 * share, 0) << '%';
    if (share > 0)
    {
        const double left = elapsed * (1 - share) / share;
        std::cerr << ", about "
                  << (left < 100 ? FormatNumber(left, 0) + " s"
                                 : FormatNumber(left / 60, 0) + " min")
                  << " left";
    }
}

void
Progress::Erase()
{
    if (m_shown)
    {
        std::cerr << "\r\033[K";
    }
    m_shown = false;
}

} // namespace ns3::streaming
