// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/text-file.h"
#include "experiment.h"
#include "flags.h"
#include "run-inputs.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <filesystem>
#include <iostream>

namespace ns3::streaming
{

namespace
{

/// Keeps standard error quiet while it lives.
class Silence
{
  public:
    Silence() = default;
    Silence(const Silence&) = delete;

    ~Silence()
    {
        std::cerr.rdbuf(m_buffer);
    }

  private:
    std::streambuf* m_buffer{std::cerr.rdbuf(nullptr)};
};

} // namespace

void
Experiment::ReadInputs(bool mayFail)
{
    // These change what a file is read as.
    static const std::vector<std::string> formats =
        Split("sessions bitrate columns catalog urlPattern chunk linkColumns linkTimes linkScale "
              "linkGap segmentColumns frameRate ladderRates mapRate decimal dateOrder",
              ' ');
    std::set<std::string> done;
    for (uint64_t point = 0; point < GetPointCount(); ++point)
    {
        const Settings atPoint = GetSettings(point, 0);
        std::string format;
        for (const std::string& flag : formats)
        {
            format += '\n' + atPoint.Get(flag);
        }
        for (const Flag& flag : GetFlags())
        {
            const std::string path = atPoint.Get(flag.name);
            if (!flag.IsFile(path) || !done.insert(flag.name + path + format).second)
            {
                continue;
            }
            if (std::error_code ignored; std::filesystem::is_other(path, ignored))
            {
                if (GetPointCount() * GetRunCount() > 1)
                {
                    throw InputError("--" + flag.name +
                                     ": a pipe can be read only once, and a sweep has many runs; "
                                     "unpack the file first");
                }
                continue;
            }
            try
            {
                const Silence silence;
                for (const std::string& reading : DescribeInput(atPoint, flag.name))
                {
                    if (std::count(readings.begin(), readings.end(), reading) == 0)
                    {
                        readings.push_back(reading);
                    }
                }
            }
            catch (const InputError&)
            {
                // The runs of other points can go on.
                if (!mayFail && !Varies(flag.name) &&
                    std::none_of(formats.begin(), formats.end(), [this](const std::string& name) {
                        return Varies(name);
                    }))
                {
                    throw;
                }
            }
        }
    }
}

void
Experiment::FitRunsToLinks()
{
    std::set<uint64_t> counts;
    for (uint64_t point = 0; point < GetPointCount(); ++point)
    {
        counts.insert(ListInputFiles(GetSettings(point, 0).Get("accessTrace")).size());
    }
    const uint64_t links = *counts.begin();
    if (counts.size() > 1 && runs == 0)
    {
        throw InputError(
            "--accessTrace: the folders have from " + std::to_string(links) + " to " +
            std::to_string(*counts.rbegin()) +
            " links, and every point needs as many runs; give each folder a sweep of its own");
    }
    if (runs > links)
    {
        throw InputError("--runs: there are only " + std::to_string(links) +
                         " links, and one that counted twice would make the intervals too narrow");
    }
    runs = runs > 0 ? runs : links;
}

} // namespace ns3::streaming
