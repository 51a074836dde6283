// SPDX-License-Identifier: GPL-2.0-only

#include "plain-words.h"

#include "../../model/io/text-file.h"
#include "failures.h"

#include "ns3/nstime.h"
#include "ns3/pointer.h"
#include "ns3/streaming-proxy-application.h"
#include "ns3/streaming-units.h"

#include <charconv>
#include <cmath>

namespace ns3::streaming
{

namespace
{

std::string
FormatSeconds(double seconds)
{
    return FormatNumber(seconds, seconds < 1 ? 3 : seconds < 10 ? 2 : 1) + " s";
}

std::string
DescribeSources(const Summary& s)
{
    std::vector<std::string> parts;
    for (const auto& [bytes, source] :
         {std::pair{s.cacheBytes, "the cache"},
          {s.bufferBytes, "memory buffers"},
          {s.sharedBytes, "fetches for other viewers"},
          {s.originBytes, s.levels.size() > 1 ? "further up" : "the origin"}})
    {
        if (bytes > 0)
        {
            parts.push_back(FormatPercent(static_cast<double>(bytes) / s.viewedBytes) + " from " +
                            source);
        }
    }
    return FormatBytes(s.viewedBytes) + (parts.empty() ? "" : ": ") + Join(parts, ", ");
}

/// @return so many bytes, beside what was watched
std::string
DescribeLoad(const Summary& s, uint64_t bytes, Summary::Figure saving)
{
    if (!saving)
    {
        return FormatBytes(bytes);
    }
    if (s.sessionsRunning > 0)
    {
        return FormatBytes(bytes) +
               ", in part for what the viewings that were cut short had yet to play";
    }
    return FormatBytes(bytes) + (*saving == 0
                                     ? ", just what was watched"
                                     : ", " + FormatPercent(std::abs(*saving)) +
                                           (*saving > 0 ? " less" : " more") + " than was watched");
}

/// @return the origin's line, and one for each level of proxies below it
std::vector<std::pair<std::string, std::string>>
DescribeLevels(const Summary& s)
{
    std::vector<std::pair<std::string, std::string>> lines{
        {"origin",
         s.originSentBytes ? "sent " + DescribeLoad(s, *s.originSentBytes, s.originSaving)
                           : "was not watched"}};
    for (std::size_t i = s.levels.size(); i-- > 0;)
    {
        const LevelSummary& level = s.levels[i];
        if (level.proxies == 0)
        {
            continue;
        }
        const std::string kind = i == 0   ? "edge"
                                 : i == 1 ? "parent"
                                          : "level " + std::to_string(i) + " parent";
        lines.emplace_back(
            level.proxies == 1 ? kind : std::to_string(level.proxies) + ' ' + kind + 's',
            "fetched " + FormatBytes(level.backboneBytes) + " and sent " +
                FormatBytes(level.sentBytes) +
                (level.sentBytes > 0 ? ", " +
                                           FormatPercent(static_cast<double>(level.sentHitBytes) /
                                                         level.sentBytes) +
                                           " of it hits"
                                     : ""));
    }
    return lines;
}

std::string
DescribeStalls(const Summary& s)
{
    const double count = s.stallCount.value_or(0);
    return count == 0 ? "no viewing stalled"
                      : std::to_string(s.sessionsStalled) + " of " + std::to_string(s.sessions) +
                            " viewings stalled, " +
                            (count == 1 ? "once" : FormatNumber(count) + " times") + " and for " +
                            FormatSeconds(s.stallSeconds.value_or(0)) + " in all; " +
                            FormatPercent(s.jitterByteRatio.value_or(0)) + " of bytes came late";
}

std::string
FormatValue(const AttributeValue& value, const Ptr<const AttributeChecker>& checker)
{
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return FormatNumber(time->Get().GetSeconds()) + 's';
    }
    if (const auto* pointer = dynamic_cast<const PointerValue*>(&value))
    {
        // Of the proxy's parts, only its schemes are a choice.
        const Ptr<Object> part = pointer->GetObject();
        const bool isScheme = DynamicCast<CachePolicy>(part) || DynamicCast<PrefetchPolicy>(part) ||
                              DynamicCast<BufferPolicy>(part) || DynamicCast<SharingPolicy>(part);
        return isScheme ? part->GetInstanceTypeId().GetName() : "";
    }
    return value.SerializeToString(checker);
}

} // namespace

std::string
FormatPercent(double share)
{
    // A share that is small is not the same as none.
    return share > 0 && share < 0.0005 ? "under 0.1%" : FormatNumber(100 * share, 1) + '%';
}

std::vector<std::pair<std::string, std::string>>
GetHeadlines(const Summary& s)
{
    std::vector<std::pair<std::string, std::string>> lines{
        {"viewings",
         std::to_string(s.sessions) + " (" + std::to_string(s.sessionsFailed) + " failed" +
             (s.failures.empty() ? "" : ": ") + DescribeFailures(s.failures) + ')' +
             (s.sessionsRunning > 0
                  ? ", " + std::to_string(s.sessionsRunning) + " cut short by the end of the run"
                  : "") +
             (s.sessionsNotBegun > 0
                  ? ", and " + std::to_string(s.sessionsNotBegun) + " that never began"
                  : "")},
        {"watched", DescribeSources(s)},
        {"backbone", "carried " + DescribeLoad(s, s.backboneBytes, s.backboneSaving)}};
    // Several proxies have no one backbone.
    if (s.CountProxies() > 1)
    {
        lines.pop_back();
        const auto levels = DescribeLevels(s);
        lines.insert(lines.begin(), levels.begin(), levels.end());
    }
    if (s.delayedStartRatio)
    {
        lines.emplace_back("delayed starts",
                           FormatPercent(*s.delayedStartRatio) +
                               " of viewings did not find their start at the proxy");
    }
    if (s.startupMean && s.startupP95)
    {
        lines.emplace_back("startup",
                           FormatSeconds(*s.startupMean) + " on average; 95% began within " +
                               FormatSeconds(*s.startupP95));
    }
    if (s.stallCount)
    {
        lines.emplace_back("stalls", DescribeStalls(s));
    }
    if (s.bitrateMean)
    {
        lines.emplace_back("bit rate",
                           FormatBitRate(*s.bitrateMean) + " on average, with " +
                               FormatNumber(s.switchCount.value_or(0)) + " switches" +
                               (s.qoeMean ? "; score " + FormatNumber(*s.qoeMean, 3) : ""));
    }
    if (s.abandonedBytes > 0)
    {
        lines.emplace_back("abandoned",
                           FormatBytes(s.abandonedBytes) +
                               " reached players in chunks that they gave up");
    }
    return lines;
}

std::string
FormatColumn(const std::string& name, const std::string& value)
{
    // A user's own column may hold any number, an infinite one too.
    double number = 0;
    std::from_chars(value.data(), value.data() + value.size(), number);
    const std::string last = name.substr(name.rfind('_') + 1);
    const bool isShare = last == "ratio" || last == "saving" || last == "share" ||
                         name == "offline_bound" || name == "client_storage_mean";
    return last == "bytes"                    ? FormatBytes(number)
           : last == "bps"                    ? FormatBitRate(number)
           : last == "s" || last == "seconds" ? FormatSeconds(number)
           : isShare                          ? FormatPercent(number)
                                              : FormatNumber(number, 3);
}

std::string
DescribeAttributes(const Object& proxy)
{
    const TypeId type = proxy.GetInstanceTypeId();
    std::vector<std::string> changes;
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation attribute = type.GetAttribute(i);
        const Ptr<AttributeValue> value = attribute.checker->Create();
        const std::string kind = attribute.checker->GetValueTypeName();
        if (kind == "ns3::AddressValue" || !proxy.GetAttributeFailSafe(attribute.name, *value))
        {
            continue;
        }
        const std::string text = FormatValue(*value, attribute.checker);
        if (!text.empty() &&
            text != FormatValue(*attribute.originalInitialValue, attribute.checker))
        {
            changes.push_back(attribute.name + '=' + text);
        }
    }
    return "The first proxy's schemes, and its attributes that are not the defaults: " +
           Join(changes, ", ") + '.';
}

} // namespace ns3::streaming
