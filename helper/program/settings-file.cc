// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/text-file.h"
#include "../metrics/result-files.h"
#include "experiment.h"
#include "flags.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-rate-files.h"
#include "ns3/streaming-units.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>

namespace ns3::streaming
{

namespace
{

const std::string NS3 = ", ns-3 " STREAMING_NS3_VERSION;
const std::string VERSIONS = "streaming-proxy " STREAMING_VERSION + NS3;

/// A saved path must work from any folder.
std::string
MakeAbsolute(const std::string& name, const std::string& value)
{
    const Flag* flag = FindFlag(name);
    return flag && flag->IsFile(value)
               ? std::filesystem::absolute(value).lexically_normal().string()
               : value;
}

/// @return a checksum of each input file that can be read, by its path
std::map<std::string, std::string>
GetChecksums(const Experiment& experiment)
{
    std::map<std::string, std::string> checksums;
    for (const std::string& path : experiment.GetInputFiles())
    {
        // A pipe can be read only once.
        std::error_code error;
        const bool isFolder = std::filesystem::is_directory(path, error);
        if (!isFolder && !std::filesystem::is_regular_file(path, error))
        {
            continue;
        }
        uint64_t hash = 0xCBF29CE484222325; // FNV-1a
        const auto add = [&hash](char byte) {
            hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
        };
        for (const std::string& file : ListInputFiles(path))
        {
            std::ifstream in(file, std::ios::binary);
            std::for_each(std::istreambuf_iterator<char>(in), {}, add);
            if (isFolder)
            {
                add('\0');
            }
        }
        checksums[MakeAbsolute("trace", path)] = std::to_string(hash);
    }
    return checksums;
}

} // namespace

std::string
GetVersions()
{
    return VERSIONS;
}

std::string
FormatIdentity(const Experiment& experiment)
{
    Experiment saved = experiment;
    for (Experiment::Axis& axis : saved.axes)
    {
        for (std::vector<std::string>& values : axis.steps)
        {
            for (std::size_t i = 0; i < values.size(); ++i)
            {
                values[i] = MakeAbsolute(axis.names[i], values[i]);
            }
        }
    }
    const Settings& settings = experiment.settings;
    const bool workloadVaries = experiment.Varies("workload") || experiment.Varies("trace");
    std::string text = saved.axes.empty() ? "" : "sweep=" + saved.GetSweep() + '\n';
    for (const Flag& flag : GetFlags())
    {
        const bool followsVaried =
            (workloadVaries && Settings::FollowsWorkload(flag.name)) ||
            (flag.name == "clientTransport" && experiment.Varies("abr")) ||
            (flag.name == "clients" && (experiment.Varies("edges") || experiment.Varies("map")));
        const bool open = experiment.Varies(flag.name) ||
                          (followsVaried && settings.GetGiven().count(flag.name) == 0);
        text +=
            flag.name + '=' + (open ? "" : MakeAbsolute(flag.name, settings.Get(flag.name))) + '\n';
    }
    std::map<std::string, std::string> others = settings.GetGiven();
    for (const AttributePath& attribute : ListAttributes())
    {
        others.emplace(attribute.GetDeclaredName(), FormatDefault(attribute.information));
    }
    for (const auto& [name, value] : others)
    {
        if (!FindFlag(name) && !experiment.Varies(name))
        {
            text += name + '=' + value + '\n';
        }
    }
    for (const auto& [path, checksum] : GetChecksums(experiment))
    {
        text += "checksum=" + checksum + ' ' + path + '\n';
    }
    return text;
}

std::string
FormatConfig(const Experiment& experiment)
{
    return std::string("# Repeat this with --config=FILE.\nformat=") + RESULT_FORMAT +
           "\nversions=" + VERSIONS + '\n' +
           (experiment.study.empty() ? "" : "study=" + experiment.study + '\n') +
           (experiment.runs > 0 ? "runs=" + std::to_string(experiment.runs) + '\n' : "") +
           (experiment.baseline.empty() ? "" : "baseline=" + experiment.baseline + '\n') +
           FormatIdentity(experiment);
}

Experiment
ReadConfig(const std::string& path)
{
    Experiment experiment;
    std::map<std::string, std::string> checksums;
    bool hasFormat = false;
    std::string versions = VERSIONS;
    bool fromOtherNs3 = false;
    const std::vector<std::string> lines = Split(ReadTextFile(path), '\n');
    for (std::size_t i = 0; i < lines.size(); ++i)
    {
        const std::string& line = lines[i];
        if (line.empty() || line.front() == '#')
        {
            continue;
        }
        try
        {
            const std::size_t equals = line.find('=');
            if (equals == line.npos)
            {
                throw InputError("the line is not NAME=VALUE");
            }
            const std::string name(Trim(line.substr(0, equals)));
            const std::string value(Trim(line.substr(equals + 1)));
            if (name == "format" && value != RESULT_FORMAT)
            {
                throw InputError("format " + value + " needs a later release; this one reads " +
                                 RESULT_FORMAT);
            }
            if (name == "format")
            {
                hasFormat = true;
            }
            else if (name == "versions")
            {
                versions = value;
                fromOtherNs3 = value.substr(std::min(value.find(','), value.size())) != NS3;
            }
            else if (name == "study")
            {
                experiment.study = value;
            }
            else if (name == "baseline")
            {
                experiment.baseline = value;
            }
            else if (name == "runs")
            {
                experiment.runs = ParseCount(value);
            }
            else if (name == "sweep")
            {
                experiment.SetSweep(value, fromOtherNs3);
            }
            else if (name == "checksum")
            {
                checksums[value.substr(value.find(' ') + 1)] = value.substr(0, value.find(' '));
            }
            else
            {
                experiment.Set(experiment.settings, name, value, fromOtherNs3);
            }
        }
        catch (const InputError& error)
        {
            throw InputError(path + ":" + std::to_string(i + 1) + ": " + error.what());
        }
    }
    if (!hasFormat)
    {
        throw InputError(path + ": it has no line format=" + RESULT_FORMAT +
                         ", so it is not a saved configuration");
    }
    for (const auto& [input, checksum] : GetChecksums(experiment))
    {
        if (checksums.count(input) > 0 && checksums[input] != checksum)
        {
            throw InputError(path + ": " + input +
                             " has changed since; remove its checksum line to use it as it is now");
        }
    }
    experiment.otherVersions = versions == VERSIONS ? "" : versions;
    // A sweep reads its folder's file again.
    static std::set<std::string> warned;
    if (versions != VERSIONS && warned.insert(MakeAbsolute("trace", path)).second)
    {
        std::cerr << "warning: " << path << " is from " << versions << "; this is " << VERSIONS
                  << ", whose results may differ\n";
        for (const std::string& name : experiment.lacking)
        {
            std::cerr << "warning: " << path << ": this ns-3 lacks " << name
                      << " or its stored value, so it is left out\n";
        }
    }
    return experiment;
}

} // namespace ns3::streaming
