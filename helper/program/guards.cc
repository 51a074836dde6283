// SPDX-License-Identifier: GPL-2.0-only

#include "guards.h"

#include "../../model/io/text-file.h"
#include "flags.h"
#include "run-options.h"

#include "ns3/streaming-input-error.h"

#include <filesystem>
#include <iostream>
#include <set>

namespace ns3::streaming
{

namespace fs = std::filesystem;

namespace
{

fs::path
Resolve(const fs::path& path)
{
    std::error_code ignored;
    return fs::weakly_canonical(fs::absolute(path), ignored);
}

/// @return whether there is a file that lacks the mark of those that we write
bool
IsForeign(const std::string& path, const std::string& mark)
{
    std::error_code ignored;
    return fs::is_regular_file(path, ignored) && fs::file_size(path, ignored) > 0 &&
           ReadTextFile(path).find(mark) == std::string::npos;
}

bool
IsInScope(Flag::Scope scope, const RunOptions& options)
{
    switch (scope)
    {
    case Flag::BACKBONE:
        return options.network != RunOptions::IDEAL;
    case Flag::ACCESS:
        return options.network == RunOptions::PACKET;
    case Flag::ACCESS_RATE:
        return options.network == RunOptions::PACKET ||
               (options.network == RunOptions::BACKBONE && options.hasLadder);
    case Flag::ADAPTIVE:
        return options.adaptation.has_value();
    case Flag::FIXED:
        return options.fixedHosts > 0;
    default:
        return true;
    }
}

bool
HasEffect(const std::string& name, const RunOptions& options)
{
    if (const Flag* flag = FindFlag(name))
    {
        if (flag->kind == Flag::CLIENT_RATE && !options.clientRate)
        {
            // No other network has a link to measure, and an adaptive player has its own way.
            return options.network == RunOptions::PACKET && options.fixedHosts > 0;
        }
        return IsInScope(flag->scope, options);
    }
    for (const char* own : {"ProxyApplication::ChunkPacing",
                            "ClientApplication::StallWeight",
                            "ClientApplication::ShortHalfLife",
                            "ClientApplication::LongHalfLife"})
    {
        if (name == std::string("ns3::streaming::") + own)
        {
            return IsInScope(Flag::ADAPTIVE, options);
        }
    }
    const std::optional<AttributePath> attribute = FindAttribute(name);
    return !attribute || !IsScheme(attribute->named) || options.Uses(attribute->named);
}

} // namespace

void
GuardFiles(const Experiment& experiment, const std::string& folder, const std::string& savedTrace)
{
    std::set<std::string> precious = experiment.GetInputFiles();
    if (!savedTrace.empty())
    {
        for (const std::string& input : precious)
        {
            if (Resolve(input) == Resolve(savedTrace))
            {
                throw InputError("--saveTrace: " + savedTrace + " is an input of this run");
            }
        }
        if (IsForeign(savedTrace, ",trace_format\n"))
        {
            throw InputError("--saveTrace: " + savedTrace +
                             " exists and is not a saved trace; remove it, or choose another name");
        }
        precious.insert(savedTrace);
    }
    if (folder.empty())
    {
        return;
    }
    for (const char* result : {"summary.csv",
                               "sessions.csv",
                               "backbone.csv",
                               "proxies.csv",
                               "runs.csv",
                               "study.csv",
                               "config.txt",
                               "report.html"})
    {
        for (const std::string& path : precious)
        {
            if (Resolve(path) == Resolve(fs::path(folder) / result))
            {
                throw InputError("--out: the results would overwrite " + path +
                                 "; choose another folder");
            }
        }
    }
    if (IsForeign(folder + "/config.txt", "\nformat="))
    {
        throw InputError("--out: " + folder + "/config.txt is not ours; choose another folder");
    }
}

void
WarnOfIdleSettings(const Experiment& experiment, const Settings& typed)
{
    std::vector<std::string> names = experiment.GetVariedNames();
    for (const auto& given : typed.GetGiven())
    {
        names.push_back(given.first);
    }
    for (const std::string& name : names)
    {
        bool effective = false;
        for (uint64_t point = 0; !effective && point < experiment.GetPointCount(); ++point)
        {
            effective = HasEffect(name, RunOptions(experiment.GetSettings(point, 0)));
        }
        if (!effective)
        {
            std::cerr << "warning: --" << name
                      << " has no effect with this network and these schemes\n";
        }
    }
}

} // namespace ns3::streaming
