// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SWEEP_H
#define STREAMING_SWEEP_H

#include "experiment.h"

#include <optional>

namespace ns3::streaming
{

/**
 * Runs a sweep into a folder. Each run is a job: a process of its own that leaves one file, whole
 * or not at all, so a sweep can be killed, resumed, or spread over a cluster.
 */
class Sweep
{
  public:
    /**
     * Claims the folder. One of another release can be merged, but takes no new runs.
     * @param keepRuns whether a sweep that is there already keeps its number of runs
     * @throws InputError if it holds results of other settings
     */
    Sweep(Experiment experiment, std::string folder, bool keepRuns);

    /// Runs the jobs that have no result yet, so many at once.
    void RunMissing(uint64_t processes) const;
    /// Runs one job, numbered from 1, in this process.
    void RunJob(uint64_t job) const;
    /// Prints a command for each missing job, or a Slurm script for them all.
    void PrintJobs(const std::string& program, bool slurm) const;
    /// Writes the tables and the report from the jobs that are done. @return whether all are
    bool Merge() const;

  private:
    uint64_t GetJobCount() const
    {
        return m_experiment.GetPointCount() * m_experiment.GetRunCount();
    }

    uint64_t GetPoint(uint64_t job) const
    {
        return (job - 1) % m_experiment.GetPointCount();
    }

    uint64_t GetRun(uint64_t job) const
    {
        return (job - 1) / m_experiment.GetPointCount();
    }

    /// Other sweeps have too many viewings for that.
    bool KeepsChunks() const
    {
        return m_experiment.settings.DealsLinksToRuns();
    }

    /// Writes the chunks of all jobs, each after its varied values and its run.
    void JoinChunks(std::ostream& out) const;
    std::string GetPath(uint64_t job, const std::string& ending) const;
    std::string Describe(uint64_t job) const;
    /// @throws InputError if there are any, and the folder's results are from another release
    std::vector<uint64_t> FindMissing() const;
    void RefuseToMixReleases() const;
    /// Starts a job in a child process. @return its process id
    int Spawn(uint64_t job) const;

    Experiment m_experiment;
    std::string m_folder;
};

} // namespace ns3::streaming

#endif // STREAMING_SWEEP_H
