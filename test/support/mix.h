// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MIX_H
#define STREAMING_MIX_H

#include "simulation.h"

#include <random>

namespace ns3::streaming::test
{

/// A random choice of schemes, sizes, client limits and viewers, which can be run on any network.
class Mix
{
  public:
    /// @param viewers generator attributes that are not left to chance
    Mix(int seed, std::map<std::string, std::string> viewers);
    ~Mix();

    /// @return one of `choices`, which the story then tells of
    std::string Choose(const std::string& what, const std::vector<std::string>& choices);
    /// Gives each object a path of one of these multiples of its bit rate. @return that
    double LimitPaths(const std::vector<std::string>& choices);
    /// Gives the run the chosen schemes and limits.
    void Apply(Simulation& run) const;

    Workload workload;
    std::map<std::string, std::string> chosen;
    std::string story;

  private:
    std::mt19937 m_random;
};

/// @return how many seeds a property test draws: `usual`, or STREAMING_SEEDS from the environment
int CountSeeds(int usual);

/// Runs a suite with the seeds from 1 to `quick`, and as slow tests with the others up to `all`.
#define INSTANTIATE_SEEDS(suite, quick, all)                                                       \
    INSTANTIATE_TEST_SUITE_P(, suite, ::testing::Range(1, 1 + (quick)));                           \
    INSTANTIATE_TEST_SUITE_P(SLOW, suite, ::testing::Range(1 + (quick), 1 + CountSeeds(all)))

} // namespace ns3::streaming::test

#endif // STREAMING_MIX_H
