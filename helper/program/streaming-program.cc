// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-program.h"

#include "../../model/io/text-file.h"
#include "../../model/media/unit-names.h"
#include "flags.h"
#include "guards.h"
#include "progress.h"
#include "scenario.h"
#include "setting-warnings.h"
#include "studies.h"
#include "sweep.h"

#include "ns3/command-line.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-trace-file.h"
#include "ns3/streaming-units.h"

#include <deque>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <unistd.h>

namespace ns3::streaming
{

namespace fs = std::filesystem;

namespace
{

/// Flags that say what to do and where, and so are no part of a run's settings.
const std::vector<std::pair<std::string, std::string>> COMMANDS{
    {"out", "The folder for results"},
    {"saveTrace", "Also save the workload as a trace, to this file"},
    {"config", "Start from a saved config.txt"},
    {"study", "Start from a ready sweep"},
    {"sweep", "Flags or attributes to vary, as in cache=lazy,hyper;cacheSize=10%,20%"},
    {"baseline",
     "In a sweep, what the other points are compared with run by run, as in cache=lazy"},
    {"runs", "Runs of each point of a sweep"},
    {"jobs", "Runs of a sweep at once; 1 if unset"},
    {"printJobs", "Print a sweep's jobs for a cluster, and run none: parallel or slurm"},
    {"job", "Run only this job of a sweep"},
    {"merge", "Write a sweep's tables and report from the jobs that are done, and run none"},
};

std::string
ListStudies()
{
    std::vector<std::string> names;
    for (const Study& study : GetStudies())
    {
        names.push_back(study.name);
    }
    return Join(names, ", ");
}

/// Lets ns3::CommandLine answer --PrintHelp and its like; it then ends the process.
void
Explain(const std::string& program, const std::string& argument)
{
    CommandLine commandLine;
    commandLine.Usage("Simulates streaming through a proxy. Attributes can be set too, as in "
                      "--ns3::streaming::PrefixCache::Length=30s, and so can ns-3's run number, "
                      "--RngRun, which in a sweep is the first.");
    std::deque<std::string> values;
    for (const Flag& flag : GetFlags())
    {
        const std::string choices =
            flag.kind == Flag::SCHEME   ? Join(ListSchemes(TypeId::LookupByName(flag.detail)), ", ")
            : flag.kind == Flag::CHOICE ? Join(Split(flag.detail, ','), ", ")
                                        : "";
        // A campaign tool passes on what stands in brackets, whatever the other flags, and counts
        // runs itself.
        const std::string fixed = Settings::GetFixedDefault(flag.name);
        const std::string usual = fixed.empty() ? Settings().Get(flag.name) : "";
        if (flag.name != "RngRun")
        {
            commandLine.AddValue(flag.name,
                                 flag.help + (choices.empty() ? "" : ": " + choices) +
                                     (usual.empty() ? "" : " (in the demo: " + usual + ')'),
                                 values.emplace_back(fixed));
        }
    }
    for (const auto& [name, help] : COMMANDS)
    {
        commandLine.AddValue(name,
                             help + (name == "study" ? ": " + ListStudies() : ""),
                             values.emplace_back());
    }
    commandLine.Parse({program, argument});
}

/// Reads a value as Python writes it, for SEM. @return nothing if it stands for a flag not given
std::optional<std::string>
FromPython(const std::string& name, const std::string& value)
{
    const Flag* flag = FindFlag(name);
    // For a slot that always has a scheme, it is the one of that name.
    const bool isScheme = flag && flag->kind == Flag::SCHEME && !flag->initial.empty();
    if (value == "None" && !isScheme && name.find("::") == name.npos)
    {
        return std::nullopt;
    }
    const bool isText =
        flag ? flag->kind == Flag::PATH || (flag->kind == Flag::TEXT && name != "RngRun")
             : name != "runs" && name != "jobs" && name != "job";
    const std::size_t digits = value.find_first_not_of("0123456789");
    return !isText && digits > 0 && digits != value.npos && value.substr(digits) == ".0"
               ? value.substr(0, digits)
               : value;
}

/// The command line. ns3::CommandLine would cut values at spaces and abort on malformed ones.
struct Arguments
{
    explicit Arguments(const std::vector<std::string>& words)
    {
        for (auto word = words.begin() + 1; word != words.end(); ++word)
        {
            const std::size_t dashes = word->find_first_not_of('-');
            const std::size_t equals = word->find('=');
            if (dashes == 0 || dashes > 2)
            {
                throw InputError("'" + *word + "' is not of the form --FLAG=VALUE");
            }
            const std::string name = word->substr(dashes, equals - dashes);
            std::string value = equals == word->npos ? "" : word->substr(equals + 1);
            if (const Flag* flag = FindFlag(name);
                flag && flag->kind == Flag::SWITCH && equals == word->npos)
            {
                value = "true";
            }
            // A shell leaves a tilde after the equals sign as it is.
            if (const char* home = std::getenv("HOME"); home && value.rfind("~/", 0) == 0)
            {
                value.replace(0, 1, home);
            }
            // The shell cuts 10 GB in two.
            if (word + 1 != words.end() && word[1].rfind('-', 0) != 0 && FindUnit(word[1]) &&
                !value.empty() && value.find_first_not_of("0123456789.") == value.npos)
            {
                value += *++word;
            }
            if (name == "version" || name == "PrintVersion")
            {
                wantsVersion = true;
                return;
            }
            if (name.rfind("Print", 0) == 0 || name == "help")
            {
                Explain(words.front(), *word);
            }
            const std::optional<std::string> meant = FromPython(name, value);
            if (!meant && (FindFlag(name) || IsCommand(name)))
            {
                continue;
            }
            value = meant.value_or(value);
            if (name != "merge" && value.empty() &&
                (equals == word->npos || name == "out" || name == "trace"))
            {
                if (!IsCommand(name))
                {
                    settings.Set(name, "");
                }
                throw InputError("--" + name + " needs a value, as in --" + name + "=VALUE");
            }
            if (name == "sweep" && Has(name))
            {
                commands[name] += ';' + value;
            }
            else if (IsCommand(name))
            {
                commands[name] = value;
            }
            else
            {
                settings.Set(name, value);
                if (value.empty())
                {
                    unset.push_back(name);
                }
            }
        }
    }

    static bool IsCommand(const std::string& name)
    {
        return std::any_of(COMMANDS.begin(), COMMANDS.end(), [&name](const auto& command) {
            return command.first == name;
        });
    }

    bool Has(const std::string& command) const
    {
        return commands.count(command) > 0;
    }

    uint64_t GetCount(const std::string& command, const std::string& most) const
    {
        try
        {
            Flag{command, Flag::COUNT, "", most, ""}.Check(commands.at(command));
        }
        catch (const InputError& error)
        {
            throw InputError("--" + command + ": " + error.what());
        }
        return ParseCount(commands.at(command));
    }

    Settings settings;
    bool wantsVersion{false};
    std::vector<std::string> unset;
    std::map<std::string, std::string> commands;
};

Experiment
MakeExperiment(const Arguments& arguments)
{
    Experiment experiment;
    if (arguments.Has("config") && arguments.Has("study"))
    {
        throw InputError("--config and --study cannot go together");
    }
    if (arguments.Has("config"))
    {
        experiment = ReadConfig(arguments.commands.at("config"));
    }
    if (arguments.Has("study"))
    {
        const Study* study = FindStudy(arguments.commands.at("study"));
        if (!study)
        {
            throw InputError("--study: unknown study '" + arguments.commands.at("study") +
                             "'; known: " + ListStudies());
        }
        experiment = study->MakeExperiment();
    }
    if (arguments.Has("sweep"))
    {
        experiment.SetSweep(arguments.commands.at("sweep"));
        experiment.baseline.clear();
        experiment.lacking.clear();
        for (const std::string& name : experiment.GetVariedNames())
        {
            experiment.settings.MakeWayFor(name);
        }
    }
    if (arguments.Has("baseline"))
    {
        experiment.baseline = arguments.commands.at("baseline");
    }
    if (arguments.Has("runs"))
    {
        experiment.runs = arguments.GetCount("runs", "100000");
    }
    for (const auto& [name, value] : arguments.settings.GetGiven())
    {
        if (experiment.Varies(name))
        {
            throw InputError("--" + name +
                             " is set, but the sweep varies it; give a --sweep without it");
        }
    }
    experiment.settings.Override(arguments.settings);
    if (const Study* study = FindStudy(experiment.study);
        study && study->complete && arguments.Has("study"))
    {
        experiment.remarks = study->complete(experiment, arguments.unset);
    }
    for (const std::string& name : arguments.unset)
    {
        experiment.settings.Set(name, "");
    }
    for (uint64_t point = 0; point < experiment.GetPointCount(); ++point)
    {
        experiment.GetSettings(point, 0).Check();
        if (!experiment.baseline.empty())
        {
            experiment.FindBaseline(point);
        }
    }
    if (experiment.IsSweep() && experiment.settings.DealsLinksToRuns())
    {
        experiment.FitRunsToLinks();
    }
    return experiment;
}

void
Say(const Readings& readings)
{
    for (const std::string& reading : readings)
    {
        std::cerr << "read " << reading << '\n';
    }
}

void
RunOnce(const Experiment& experiment, const Arguments& arguments)
{
    for (const char* command : {"printJobs", "job", "merge"})
    {
        if (arguments.Has(command))
        {
            throw InputError(std::string("--") + command +
                             " needs --sweep, --runs, --study or a sweep's --config");
        }
    }
    const std::string folder = arguments.Has("out") ? arguments.commands.at("out") : "";
    std::error_code ignored;
    if (!folder.empty() && fs::exists(folder + "/jobs", ignored))
    {
        throw InputError("--out: " + folder +
                         " holds a sweep; choose another folder for a single run");
    }
    Scenario scenario(experiment.settings, !folder.empty());
    const std::string config = folder.empty() ? "" : FormatConfig(experiment);
    if (!folder.empty())
    {
        PrepareFolder(folder);
    }
    if (arguments.Has("saveTrace"))
    {
        WriteTrace(scenario.GetWorkload(), arguments.commands.at("saveTrace"));
    }
    Say(scenario.GetReadings());
    scenario.Run();
    const Summary summary = scenario.GetSummary();
    std::cout << summary << std::flush;
    if (summary.sessionsFailed > 0)
    {
        std::cerr << "warning: " << summary.sessionsFailed << " viewings failed or gave up\n";
    }
    if (!folder.empty())
    {
        scenario.Write(folder);
        WriteFile(folder + "/config.txt", [&config](std::ostream& out) { out << config; });
    }
}

/// @return whether every run that was asked for has a result
bool
RunSweep(Experiment experiment, const Arguments& arguments, const std::string& program)
{
    if (arguments.Has("saveTrace"))
    {
        throw InputError("--saveTrace needs a single run, not a sweep");
    }
    if (!arguments.Has("out"))
    {
        throw InputError("a sweep or study needs a folder for its results: --out=DIR");
    }
    const uint64_t processes = arguments.Has("jobs") ? arguments.GetCount("jobs", "1024") : 1;
    const std::string format = arguments.Has("printJobs") ? arguments.commands.at("printJobs") : "";
    if (arguments.Has("printJobs") && format != "parallel" && format != "slurm")
    {
        throw InputError("--printJobs: '" + format + "' is neither parallel nor slurm");
    }
    for (const Flag& flag : GetFlags())
    {
        if (flag.IsFile(experiment.settings.Get(flag.name)) && !experiment.Varies(flag.name))
        {
            OpenInput(experiment.settings.Get(flag.name));
        }
    }
    if (!arguments.Has("job"))
    {
        experiment.ReadInputs(arguments.Has("merge"));
    }
    const Sweep sweep(experiment, arguments.commands.at("out"), !arguments.Has("runs"));
    Say(experiment.readings);
    if (arguments.Has("job"))
    {
        sweep.RunJob(arguments.GetCount("job", "10000000000"));
    }
    else if (!format.empty())
    {
        sweep.PrintJobs(program, format == "slurm");
    }
    else
    {
        if (const Study* study = FindStudy(experiment.study))
        {
            std::cout << study->description << experiment.remarks << '\n';
        }
        if (!arguments.Has("merge"))
        {
            sweep.RunMissing(processes);
        }
        return sweep.Merge();
    }
    return true;
}

} // namespace

int
RunProgram(int argc, char* argv[])
{
    const Progress clock;
    try
    {
        const Arguments arguments({argv, argv + argc});
        if (arguments.wantsVersion)
        {
            std::cout << GetVersions() << '\n';
            return 0;
        }
        const Experiment experiment = MakeExperiment(arguments);
        const auto given = [&arguments](const char* command) {
            return arguments.Has(command) ? arguments.commands.at(command) : "";
        };
        GuardFiles(experiment, given("out"), given("saveTrace"));
        if (!arguments.Has("job"))
        {
            WarnOfSettings(experiment, arguments.settings);
        }
        std::error_code error;
        const fs::path self = fs::read_symlink("/proc/self/exe", error);
        bool complete = true;
        if (experiment.IsSweep())
        {
            complete = RunSweep(experiment, arguments, error ? fs::absolute(argv[0]) : self);
        }
        else
        {
            RunOnce(experiment, arguments);
        }
        std::cout.flush();
        std::cerr << "wall time " << FormatNumber(clock.GetElapsed(), 2) << " s\n";
        return complete ? 0 : 1;
    }
    catch (const std::bad_alloc&)
    {
        std::cerr << "error: out of memory; use a smaller input, fewer viewings or hosts, or a "
                     "larger machine\n";
        return 2;
    }
    catch (const std::runtime_error& error)
    {
        std::cerr << "error: " << error.what() << '\n';
        return 2;
    }
}

} // namespace ns3::streaming
