// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_WORKED_EXAMPLE_H
#define STREAMING_WORKED_EXAMPLE_H

#include "ns3/config.h"
#include "ns3/streaming-range-set.h"
#include "ns3/type-id.h"

#include <cmath>
#include <functional>
#include <sstream>

namespace ns3::streaming
{

namespace test
{

/// Collects failed expectations, so that GoogleTest and ns-3's test.py can run the same examples.
class Checks
{
  public:
    template <typename Actual, typename Expected>
    void Equal(const Actual& actual, const Expected& expected, int line = __builtin_LINE())
    {
        Note(std::equal_to<>()(actual, expected), actual, expected, line);
    }

    void Near(double actual, double expected, double tolerance, int line = __builtin_LINE())
    {
        Note(std::abs(actual - expected) <= tolerance, actual, expected, line);
    }

    /// @return a line for each failure
    std::string GetFailures() const
    {
        return m_count > 0 ? m_failures.str() : "nothing was checked";
    }

  private:
    template <typename Actual, typename Expected>
    void Note(bool holds, const Actual& actual, const Expected& expected, int line)
    {
        ++m_count;
        if (!holds)
        {
            m_failures << "line " << line << ": " << Show(actual) << " instead of "
                       << Show(expected) << '\n';
        }
    }

    template <typename T>
    static std::string Show(const T& value)
    {
        std::ostringstream text;
        if constexpr (std::is_same_v<T, std::vector<ByteRange>>)
        {
            for (ByteRange range : value)
            {
                text << range;
            }
        }
        else
        {
            text << value;
        }
        return text.str();
    }

    uint32_t m_count{0};
    std::ostringstream m_failures;
};

/// A few steps of one scheme, with results that were worked out from its rules.
struct WorkedExample
{
    /// @return the failures, which should be none
    std::string Run() const
    {
        Checks checks;
        steps(checks);
        Config::Reset();
        return checks.GetFailures();
    }

    TypeId slot;
    std::string scheme;
    std::function<void(Checks&)> steps;
};

std::vector<WorkedExample> ListCacheExamples();
std::vector<WorkedExample> ListPrefetchExamples();
std::vector<WorkedExample> ListBufferExamples();
std::vector<WorkedExample> ListSharingExamples();
std::vector<WorkedExample> ListAdaptationExamples();

inline std::vector<WorkedExample>
ListWorkedExamples()
{
    std::vector<WorkedExample> all;
    for (const auto& some : {ListCacheExamples(),
                             ListPrefetchExamples(),
                             ListBufferExamples(),
                             ListSharingExamples(),
                             ListAdaptationExamples()})
    {
        all.insert(all.end(), some.begin(), some.end());
    }
    return all;
}

} // namespace test

} // namespace ns3::streaming

#endif // STREAMING_WORKED_EXAMPLE_H
