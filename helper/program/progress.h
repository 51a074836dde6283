// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROGRESS_H
#define STREAMING_PROGRESS_H

#include <chrono>
#include <string>

namespace ns3::streaming
{

/// A line on the terminal with the share done and the time left, once work has lasted a while.
class Progress
{
  public:
    ~Progress()
    {
        Erase();
    }

    /// Cheap enough to call often.
    void Show(double share, const std::string& note = "");
    /// Clears the line, so that something else can be printed.
    void Erase();
    double GetElapsed() const;
    static bool IsOnTerminal();

  private:
    std::chrono::steady_clock::time_point m_start{std::chrono::steady_clock::now()};
    double m_nextShow{2};
    bool m_shown{false};
};

} // namespace ns3::streaming

#endif // STREAMING_PROGRESS_H
