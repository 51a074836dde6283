// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-ladder-file.h"

#include "chunk-sizes.h"
#include "sabre-files.h"
#include "text-file.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <map>
#include <numeric>

namespace ns3::streaming
{

namespace
{

const char* const HAS_RATES = "it has its own rates, so --ladderRates cannot go with it";

/// Refuses sizes that cannot be those of their encoding, and questions those that are far from it.
void
CheckSizes(const Ladder& ladder, const std::string& path, const std::string& advice)
{
    constexpr double DOUBTFUL = 1.4;
    constexpr double IMPOSSIBLE = 3;
    constexpr double LONG_TITLE = 86400; // seconds
    double worst = 1;
    std::string finding;
    for (uint32_t encoding = 0; encoding < ladder.GetRates().size(); ++encoding)
    {
        const double nominal = ladder.GetRates()[encoding];
        const double mean = 8 * ladder.GetProfile(encoding)->BytesAt(LONG_TITLE) / LONG_TITLE;
        if (const double apart = std::max(mean / nominal, nominal / mean); apart > worst)
        {
            worst = apart;
            finding = path + ": the encoding of " + FormatNumber(nominal / 1000) +
                      " kbit/s has a mean of " + FormatNumber(mean / 1000, 0) +
                      " kbit/s in chunks of " + FormatNumber(ladder.GetChunkLength()) + " s; " +
                      advice;
        }
    }
    if (worst > IMPOSSIBLE)
    {
        throw InputError(finding);
    }
    if (worst > DOUBTFUL)
    {
        std::cerr << "warning: " << finding << '\n';
    }
}

/// Gives the encodings their nominal rates: `given` in the order of their sizes, or else their
/// means.
std::vector<double>
FindRates(const ChunkSizes& sizes, std::vector<double> given)
{
    const double seconds = std::accumulate(sizes.lengths.begin(), sizes.lengths.end(), 0.0);
    std::vector<double> rates(sizes.bytes.front().size());
    std::multimap<double, std::size_t> rising;
    for (std::size_t encoding = 0; encoding < rates.size(); ++encoding)
    {
        for (const std::vector<double>& chunk : sizes.bytes)
        {
            rates[encoding] += 8 * chunk[encoding] / seconds;
        }
        rising.emplace(rates[encoding], encoding);
    }
    if (!given.empty() && given.size() != rates.size())
    {
        throw InputError("it has " + std::to_string(rates.size()) +
                         " encodings, and --ladderRates gives " + std::to_string(given.size()));
    }
    std::sort(given.begin(), given.end());
    auto encoding = rising.begin();
    for (double rate : given)
    {
        rates[encoding++->second] = rate;
    }
    return rates;
}

Ladder
MakeLadder(ChunkSizes sizes, double chunkLength, const std::vector<double>& rates)
{
    if (sizes.bytes.empty())
    {
        throw InputError("the file has no chunks");
    }
    if (!sizes.rates.empty() && !rates.empty())
    {
        throw InputError(HAS_RATES);
    }
    std::vector<double>& lengths = sizes.lengths;
    lengths.resize(sizes.bytes.size(), chunkLength);
    // The sizes repeat, so a short last chunk after equal ones stands for a whole one at its rate.
    if (const double usual = lengths.front();
        lengths.back() < usual &&
        std::equal(lengths.begin(), lengths.end() - 2, lengths.begin() + 1))
    {
        for (double& bytes : sizes.bytes.back())
        {
            bytes = bytes * usual / lengths.back();
        }
        lengths.back() = usual;
    }
    for (std::vector<double>& chunk : sizes.bytes)
    {
        std::for_each(chunk.begin(), chunk.end(), [](double& bytes) { bytes = std::round(bytes); });
    }
    return {sizes.rates.empty() ? FindRates(sizes, rates) : sizes.rates, lengths, sizes.bytes};
}

Ladder
ReadTable(std::optional<std::string> text,
          const std::string& path,
          double chunkLength,
          const TableFormat& format,
          const std::vector<double>& rates)
{
    ChunkSizes sizes = text ? ReadChunkSizes(std::move(*text), path, format, rates.size())
                            : ReadSizeLists(ListInputFiles(path), format, !rates.empty());
    try
    {
        return MakeLadder(std::move(sizes), chunkLength, rates);
    }
    catch (const InputError& error)
    {
        throw InputError(path + ": " + error.what());
    }
}

} // namespace

Ladder
ParseLadder(const std::string& rates, double chunkLength)
{
    std::vector<double> parsed;
    for (const std::string& rate : Split(rates, rates.find(':') == rates.npos ? ',' : ':'))
    {
        parsed.push_back(ParseBitRate(rate));
    }
    return Ladder(parsed, chunkLength);
}

Ladder
ReadLadder(const std::string& path,
           std::optional<double> chunkLength,
           const TableFormat& format,
           const std::vector<double>& rates)
{
    std::error_code ignored;
    const auto text = std::filesystem::is_directory(path, ignored)
                          ? std::nullopt
                          : std::optional(ReadTextFile(path));
    const bool isJson = text && LooksLikeJson(*text, path);
    if (isJson && !rates.empty())
    {
        throw InputError(path + ": " + HAS_RATES);
    }
    Ladder ladder = isJson ? ReadSabreMovie(JsonFile(*text, path))
                           : ReadTable(text,
                                       path,
                                       chunkLength.value_or(Ladder::DEFAULT_CHUNK_LENGTH),
                                       format,
                                       rates);
    // Unequal chunks may be given their nominal length.
    const double spread = ladder.GetLongestChunk() - ladder.GetChunkLength();
    if (chunkLength && std::abs(*chunkLength - ladder.GetChunkLength()) > spread + 1e-6)
    {
        throw InputError(path + ": its chunks are " + FormatNumber(ladder.GetChunkLength()) +
                         " s long, and --chunk says " + FormatNumber(*chunkLength) + " s");
    }
    CheckSizes(ladder,
               path,
               isJson ? "sizes must be bits"
                      : "sizes must be bytes, and --chunk or a column duration gives their length");
    return ladder;
}

} // namespace ns3::streaming
