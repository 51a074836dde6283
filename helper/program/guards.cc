// SPDX-License-Identifier: GPL-2.0-only

#include "guards.h"

#include "../../model/io/text-file.h"

#include "ns3/streaming-input-error.h"

#include <filesystem>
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

} // namespace

void
GuardFiles(const Experiment& experiment, const std::string& folder, const std::string& savedTrace)
{
    std::set<std::string> precious = experiment.GetInputFiles();
    for (const std::string& input : precious)
    {
        // What is written there would be read as input the next time.
        const auto isInput = [&input](const fs::path& path) {
            return Resolve(path / "") == Resolve(fs::path(input) / "");
        };
        if ((!folder.empty() && isInput(folder)) ||
            (!savedTrace.empty() && isInput(Resolve(savedTrace).parent_path())))
        {
            throw InputError(input +
                             " is a folder of inputs; choose another for --out and --saveTrace");
        }
    }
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
                               "links.csv",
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

} // namespace ns3::streaming
