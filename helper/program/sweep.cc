// SPDX-License-Identifier: GPL-2.0-only

#include "sweep.h"

#include "../../model/io/csv-scanner.h"
#include "../../model/io/text-file.h"
#include "../metrics/result-files.h"
#include "progress.h"
#include "scenario.h"
#include "sweep-results.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <set>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace ns3::streaming
{

namespace fs = std::filesystem;

namespace
{

/// @return the first line of `ours` that `theirs` lacks
std::string
FindDifference(const std::string& ours, const std::string& theirs)
{
    for (const std::string& line : Split(ours, '\n'))
    {
        if (('\n' + theirs).find('\n' + line + '\n') == theirs.npos && !line.empty())
        {
            return line;
        }
    }
    return "";
}

/// @return a job's columns, unless its file is missing or damaged
std::optional<SweepResults::Row>
ReadRow(const std::string& path)
{
    if (!fs::exists(path))
    {
        return std::nullopt;
    }
    const std::string text = ReadTextFile(path);
    CsvScanner scanner(text, ',');
    scanner.Next();
    const std::vector<std::string> names = scanner.GetFields();
    if (!scanner.Next() || names.size() != scanner.GetFields().size() || names.back() != "format" ||
        scanner.GetFields().back() != RESULT_FORMAT)
    {
        return std::nullopt;
    }
    SweepResults::Row row;
    for (std::size_t i = 0; i + 1 < names.size(); ++i)
    {
        row.emplace_back(names[i], scanner.GetFields()[i]);
    }
    return row;
}

bool
HasRuns(const std::string& folder)
{
    std::error_code ignored;
    const fs::directory_iterator files(folder, ignored);
    return std::any_of(begin(files), end(files), [](const fs::directory_entry& file) {
        return file.path().extension() == ".csv";
    });
}

} // namespace

Sweep::Sweep(Experiment experiment, std::string folder, bool keepRuns)
    : m_experiment(std::move(experiment)),
      m_folder(std::move(folder))
{
    const std::string config = m_folder + "/config.txt";
    std::string text = FormatConfig(m_experiment);
    m_experiment.otherVersions.clear();
    std::error_code error;
    const bool hasRuns = HasRuns(m_folder + "/jobs");
    if (fs::exists(config, error))
    {
        if (ReadTextFile(config) == text)
        {
            PrepareFolder(m_folder + "/jobs");
            return;
        }
        const Experiment earlier = ReadConfig(config);
        // Jobs may be printed on one machine, and all run with the ns-3 of another.
        if (!earlier.otherVersions.empty() && (hasRuns || !earlier.lacking.empty()))
        {
            // Defaults have changed since, so what is not set now is taken to be as it was.
            Settings settings = earlier.settings;
            for (const auto& [name, value] : m_experiment.settings.GetGiven())
            {
                settings.Set(name, value);
            }
            m_experiment.settings = settings;
            m_experiment.otherVersions = earlier.otherVersions;
        }
        const std::string before = FormatIdentity(earlier);
        const std::string now = FormatIdentity(m_experiment);
        if (!earlier.IsSweep())
        {
            throw InputError(m_folder + " holds a single run; choose another folder for a sweep");
        }
        if (before != now)
        {
            throw InputError(m_folder + " holds results of different settings (there: " +
                             FindDifference(before, now) + "; now: " + FindDifference(now, before) +
                             "); choose another folder");
        }
        if (!m_experiment.otherVersions.empty())
        {
            if (!keepRuns && m_experiment.runs != earlier.runs)
            {
                RefuseToMixReleases();
            }
            m_experiment.runs = earlier.runs;
            return;
        }
        if (keepRuns)
        {
            m_experiment.runs = earlier.runs;
            text = m_experiment.baseline == earlier.baseline && earlier.otherVersions.empty()
                       ? ReadTextFile(config)
                       : FormatConfig(m_experiment);
        }
    }
    else if (fs::exists(m_folder + "/jobs", error) && !fs::is_empty(m_folder + "/jobs", error))
    {
        throw InputError(
            m_folder +
            " holds results but no config.txt to tell their settings; choose another folder");
    }
    for (const std::string& name : m_experiment.lacking)
    {
        if (m_experiment.Varies(name))
        {
            throw InputError(
                "the sweep varies " + name +
                ", which this ns-3 lacks; --merge in its own folder tabulates its runs");
        }
    }
    PrepareFolder(m_folder + "/jobs");
    WriteFile(config, [&text](std::ostream& out) { out << text; });
}

std::string
Sweep::GetPath(uint64_t job, const std::string& ending) const
{
    return m_folder + "/jobs/" + std::to_string(job) + ending;
}

std::string
Sweep::Describe(uint64_t job) const
{
    std::string text;
    const std::vector<std::string> names = m_experiment.GetVariedNames();
    const std::vector<std::string> values = m_experiment.GetVariedValues(GetPoint(job));
    for (std::size_t i = 0; i < names.size(); ++i)
    {
        text += names[i] + '=' + values[i] + ' ';
    }
    return text + "run " + m_experiment.GetSettings(GetPoint(job), GetRun(job)).Get("RngRun");
}

std::vector<uint64_t>
Sweep::FindMissing() const
{
    std::vector<uint64_t> missing;
    for (uint64_t job = 1; job <= GetJobCount(); ++job)
    {
        if (!ReadRow(GetPath(job, ".csv")))
        {
            missing.push_back(job);
        }
    }
    if (!missing.empty())
    {
        RefuseToMixReleases();
    }
    return missing;
}

void
Sweep::RefuseToMixReleases() const
{
    if (!m_experiment.otherVersions.empty())
    {
        throw InputError(m_folder + " holds runs of " + m_experiment.otherVersions +
                         ", which new runs would not match; --merge tabulates them, and another "
                         "--out runs the sweep anew");
    }
}

void
Sweep::RunJob(uint64_t job) const
{
    if (job == 0 || job > GetJobCount())
    {
        throw InputError("--job: the sweep has jobs 1 to " + std::to_string(GetJobCount()));
    }
    if (ReadRow(GetPath(job, ".csv")))
    {
        return;
    }
    RefuseToMixReleases();
    Scenario scenario(m_experiment.GetSettings(GetPoint(job), GetRun(job)), KeepsChunks());
    scenario.Run();
    if (KeepsChunks())
    {
        scenario.WriteChunks(GetPath(job, ".chunks"));
    }
    WriteSummary(GetPath(job, ".csv"), scenario.GetSummary());
}

int
Sweep::Spawn(uint64_t job) const
{
    std::cout.flush();
    const pid_t child = fork();
    if (child < 0)
    {
        throw InputError(std::string("--jobs: cannot start a process: ") + std::strerror(errno));
    }
    if (child > 0)
    {
        return child;
    }
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    dup2(open(GetPath(job, ".log").c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666), STDERR_FILENO);
    try
    {
        RunJob(job);
    }
    catch (const std::bad_alloc&)
    {
        std::cerr << "out of memory; fewer --jobs leave more for each\n";
        _exit(1);
    }
    catch (const std::exception& error)
    {
        std::cerr << error.what() << '\n';
        _exit(1);
    }
    _exit(0);
}

void
Sweep::RunMissing(uint64_t processes) const
{
    const std::vector<uint64_t> missing = FindMissing();
    if (missing.size() < GetJobCount())
    {
        std::cerr << GetJobCount() - missing.size() << " of " << GetJobCount()
                  << " runs are done already\n";
    }
    std::map<pid_t, uint64_t> running;
    std::set<std::string> warnings;
    Progress progress;
    for (std::size_t started = 0, done = 0; done < missing.size();)
    {
        for (; started < missing.size() && running.size() < processes; ++started)
        {
            running[Spawn(missing[started])] = missing[started];
        }
        progress.Show(static_cast<double>(done) / missing.size(),
                      std::to_string(done) + " of " + std::to_string(missing.size()) + " runs, ");
        int status = 0;
        const auto ended = running.extract(wait(&status));
        if (!ended)
        {
            continue;
        }
        const uint64_t job = ended.mapped();
        const std::string log = GetPath(job, ".log");
        const std::vector<std::string> lines =
            Split(fs::exists(log) ? ReadTextFile(log) : "", '\n');
        ++done;
        if (status != 0)
        {
            progress.Erase();
            std::cerr << "failed: " << Describe(job) << ": "
                      << (WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) + std::string("; ")
                                              : "")
                      << Trim(Join(lines, " ")) << '\n';
            continue;
        }
        fs::remove(log);
        for (const std::string& line : lines)
        {
            if (!line.empty() && warnings.insert(line).second)
            {
                progress.Erase();
                std::cerr << line << '\n';
            }
        }
        if (!Progress::IsOnTerminal())
        {
            std::cerr << '[' << done << '/' << missing.size() << "] " << Describe(job) << '\n';
        }
    }
}

void
Sweep::PrintJobs(const std::string& program, bool slurm) const
{
    const std::vector<uint64_t> missing = FindMissing();
    const std::string folder = fs::absolute(m_folder).lexically_normal().string();
    const std::string command = QuoteShell(program) + ' ' +
                                QuoteShell("--config=" + folder + "/config.txt") + ' ' +
                                QuoteShell("--out=" + folder);
    if (slurm)
    {
        constexpr uint64_t MOST_TASKS = 1000; // Slurm's default limit
        const uint64_t tasks = std::min(GetJobCount(), MOST_TASKS);
        // Taking every so many jobs spreads a slow point over the tasks.
        std::cout << "#!/bin/sh\n#SBATCH --job-name=streaming-proxy\n#SBATCH --array=1-" << tasks
                  << "\nstatus=0\nfor job in $(seq \"$SLURM_ARRAY_TASK_ID\" " << tasks << ' '
                  << GetJobCount() << "); do\n  " << command
                  << " --job=\"$job\" || status=1\ndone\nexit $status\n";
    }
    else
    {
        for (uint64_t job : missing)
        {
            std::cout << command << " --job=" << job << '\n';
        }
    }
    std::cerr << "When the jobs are done: " << command << " --merge\n";
}

void
Sweep::JoinChunks(std::ostream& out) const
{
    bool hasHeader = false;
    const auto lead = [](const std::vector<std::string>& fields) {
        std::string text;
        for (const std::string& field : fields)
        {
            text += QuoteCsv(field) + ',';
        }
        return text;
    };
    for (uint64_t job = 1; job <= GetJobCount(); ++job)
    {
        const std::string key = lead(m_experiment.GetVariedValues(GetPoint(job))) +
                                m_experiment.GetSettings(GetPoint(job), GetRun(job)).Get("RngRun");
        std::ifstream rows(GetPath(job, ".chunks"));
        std::string line;
        if (std::getline(rows, line) && !std::exchange(hasHeader, true))
        {
            out << lead(m_experiment.GetVariedNames()) << "run," << line << '\n';
        }
        while (std::getline(rows, line))
        {
            out << key << ',' << line << '\n';
        }
    }
}

bool
Sweep::Merge() const
{
    SweepResults results(m_experiment);
    uint64_t missing = 0;
    for (uint64_t job = 1; job <= GetJobCount(); ++job)
    {
        if (const auto row = ReadRow(GetPath(job, ".csv")))
        {
            results.Add(GetPoint(job), GetRun(job), *row);
        }
        else
        {
            ++missing;
        }
    }
    results.WriteTables(m_folder);
    if (const std::string path = m_folder + "/chunks.csv";
        KeepsChunks() && MayReplace(path, "viewing,chunk,bitrate_bps"))
    {
        WriteFile(path, [this](std::ostream& out) { JoinChunks(out); });
    }
    WriteSweepReport(m_folder, results);
    results.Print(std::cout);
    if (missing > 0)
    {
        std::cerr << missing << " of " << GetJobCount()
                  << " runs have no result; the tables hold the others\n";
    }
    return missing == 0;
}

} // namespace ns3::streaming
