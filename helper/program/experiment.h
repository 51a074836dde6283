// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_EXPERIMENT_H
#define STREAMING_EXPERIMENT_H

#include "settings.h"

#include <cstdint>
#include <set>

namespace ns3::streaming
{

/// One run, or a sweep: settings, what is varied, and how often each point is run.
struct Experiment
{
    /// Settings that vary together, and their values at each step.
    struct Axis
    {
        std::vector<std::string> names;
        std::vector<std::vector<std::string>> steps;
    };

    /// Reads `cache=lazy,hyper;buffer+sharing=srb+unicast,none+greedy`. @throws InputError
    void SetSweep(const std::string& text, bool fromOtherNs3 = false);
    /// Like Settings::Set. What belongs to another ns-3, and this one refuses, goes to `lacking`.
    void Set(Settings& target,
             const std::string& name,
             const std::string& value,
             bool fromOtherNs3);
    std::string GetSweep() const;

    /// @return the point that `point` is compared with, which is itself for a baseline
    /// @throws InputError unless `baseline` names one
    uint64_t FindBaseline(uint64_t point) const;

    /// Reads a sweep's input files once, for `readings`. Their warnings are left to the runs.
    /// @param mayFail whether a file that all runs need is only passed over if it is refused
    void ReadInputs(bool mayFail);
    /// Gives each link of the folder a run, unless fewer are asked for. @throws InputError for more
    void FitRunsToLinks();

    bool IsSweep() const
    {
        return !axes.empty() || runs > 0;
    }

    uint64_t GetRunCount() const
    {
        return std::max<uint64_t>(runs, 1);
    }

    uint64_t GetPointCount() const;
    /// @return each axis's step at a point; the last axis turns fastest
    std::vector<std::size_t> GetSteps(uint64_t point) const;
    std::vector<std::string> GetVariedNames() const;
    std::vector<std::string> GetVariedValues(uint64_t point) const;
    bool Varies(const std::string& name) const;
    /// @return the files that any point reads
    std::set<std::string> GetInputFiles() const;
    /// @param run from 0
    Settings GetSettings(uint64_t point, uint64_t run) const;

    Settings settings;
    std::vector<Axis> axes;
    uint64_t runs{0};                  ///< 0 if not asked for
    std::string baseline;              ///< as in `cache=lazy;sharing=unicast`; empty for none
    std::string study;                 ///< the name of the study that it began as
    std::vector<std::string> readings; ///< what a sweep's input files have been read as
    std::string remarks;               ///< on what the study has assumed of its files
    /// If it was read from a config.txt of another release of the module or of ns-3, its versions.
    std::string otherVersions;
    std::set<std::string> lacking; ///< stored settings that this ns-3 does not have
};

/// @return the module's release and ns-3's
std::string GetVersions();
/// @return the text of config.txt
std::string FormatConfig(const Experiment& experiment);
/// @return the same without what does not affect a run's results, to compare experiments by
std::string FormatIdentity(const Experiment& experiment);
/// @throws InputError naming the line, or if an input file has changed since
Experiment ReadConfig(const std::string& path);

} // namespace ns3::streaming

#endif // STREAMING_EXPERIMENT_H
