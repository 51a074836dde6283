// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/cell-values.h"
#include "../../model/io/csv-scanner.h"
#include "../../model/io/text-file.h"
#include "run-inputs.h"
#include "studies.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-ladder-file.h"

#include <algorithm>
#include <set>

namespace ns3::streaming
{

namespace
{

const std::string PENSIEVE_RATES = "300kbps,750kbps,1200kbps,1850kbps,2850kbps,4300kbps";
const std::string PENSIEVE_COLUMNS = "time:1,rate_mbps:2";

bool
HasTwoBareColumns(const std::string& path)
{
    const std::string text = ReadTextFile(path);
    const std::vector<std::string> fields = FindFirstRow(text, {}).GetFields();
    // A comment may be a header.
    return text.rfind('#', 0) != 0 && fields.size() == 2 &&
           ReadNumber(fields[0], Convention::UNKNOWN) && ReadNumber(fields[1], Convention::UNKNOWN);
}

/// @return whether the ladder is a folder of six lists, whose means are near those of Pensieve's
/// film
bool
IsLikePensieves(const Settings& settings)
{
    constexpr double FARTHEST = 1.4;
    const Ladder theirs = ParseLadder(PENSIEVE_RATES);
    if (ListInputFiles(settings.Get("ladder")).size() != theirs.GetRates().size())
    {
        return false;
    }
    const std::vector<double> means = MakeLadder(settings).GetRates();
    return means != theirs.GetRates() &&
           std::equal(means.begin(),
                      means.end(),
                      theirs.GetRates().begin(),
                      [](double mean, double rate) {
                          return std::max(mean / rate, rate / mean) <= FARTHEST;
                      });
}

std::string
Complete(Experiment& experiment, const std::vector<std::string>& unset)
{
    Settings& settings = experiment.settings;
    const auto isOpen = [&](const std::string& flag) {
        return settings.GetGiven().count(flag) == 0 && !experiment.Varies(flag) &&
               std::count(unset.begin(), unset.end(), flag) == 0;
    };
    if (const Settings first = experiment.GetSettings(0, 0);
        !first.Has("ladder") || !first.Has("accessTrace"))
    {
        throw InputError("--study=abr-links needs --ladder and --accessTrace=FOLDER, such as the "
                         "chunk sizes and the test links of Pensieve");
    }
    bool hasTheirLadder = isOpen("ladderRates");
    std::set<std::string> links;
    for (uint64_t point = 0; point < experiment.GetPointCount(); ++point)
    {
        const Settings atPoint = experiment.GetSettings(point, 0);
        hasTheirLadder = hasTheirLadder && IsLikePensieves(atPoint);
        for (const std::string& link : ListInputFiles(atPoint.Get("accessTrace")))
        {
            links.insert(link);
        }
    }
    std::string remarks;
    const auto assume =
        [&](const std::string& flag, const std::string& value, const std::string& words) {
            settings.Set(flag, value);
            remarks += ' ' + words + ": --" + flag + '=' + value + '.';
        };
    if (hasTheirLadder)
    {
        assume("ladderRates",
               PENSIEVE_RATES,
               "The six lists of sizes get Pensieve's nominal rates");
    }
    const bool areBare = std::all_of(links.begin(), links.end(), HasTwoBareColumns);
    if (areBare && isOpen("linkColumns"))
    {
        assume("linkColumns",
               PENSIEVE_COLUMNS,
               "The links' two bare columns are read as seconds and Mbit/s");
    }
    if (areBare && isOpen("linkTimes"))
    {
        assume("linkTimes", "end", "A row's rate holds up to its time");
    }
    return remarks;
}

} // namespace

Study
MakeLinksStudy()
{
    return {"abr-links",
            "Pensieve's experiment: each rule plays once on each link of the folder --accessTrace, "
            "from its start. Unless flags say otherwise, that is for 192 s, with a buffer of 60 s, "
            "a round trip of 80 ms, no cache, and 95% of the link for media, on the backbone "
            "network with packets of 8,000 bytes.",
            "network=backbone backboneDelay=40ms packetSize=8000 cache=none prefetch=on-demand "
            "linkDeal=runs linkScale=0.95 maxBuffer=60s clients=1 objects=1 viewings=1 "
            "minLength=192s maxLength=192s watching=complete",
            "abr=throughput,bba,bola,bola-finite,dynamic,mpc",
            "abr=bba",
            0,
            Complete};
}

} // namespace ns3::streaming
