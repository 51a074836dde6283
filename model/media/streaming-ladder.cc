// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-ladder.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <cmath>
#include <map>

namespace ns3::streaming
{

Ladder::Ladder(const std::vector<double>& rates,
               double chunkLength,
               const std::vector<std::vector<double>>& sizes)
    : Ladder(rates, std::vector<double>(std::max<std::size_t>(sizes.size(), 1), chunkLength), sizes)
{
}

Ladder::Ladder(const std::vector<double>& rates,
               const std::vector<double>& chunkLengths,
               const std::vector<std::vector<double>>& sizes)
{
    if (rates.empty() || rates.size() > MAX_ENCODINGS)
    {
        throw InputError("a ladder needs from 1 to " + std::to_string(MAX_ENCODINGS) +
                         " encodings");
    }
    if (chunkLengths.empty() || (!sizes.empty() && sizes.size() != chunkLengths.size()))
    {
        throw InputError("each chunk needs a length");
    }
    std::vector<double> cuts{0};
    bool areEqual = true;
    for (double length : chunkLengths)
    {
        if (!(length >= 0.1 && length <= 3600))
        {
            throw InputError("a chunk of " + FormatNumber(length) +
                             " s is not from 0.1 s to an hour");
        }
        cuts.push_back(cuts.back() + length);
        areEqual = areEqual && length == chunkLengths.front();
    }
    cuts.resize(areEqual ? 2 : cuts.size());
    m_cuts = std::make_shared<const std::vector<double>>(std::move(cuts));
    std::map<double, std::size_t> columns;
    for (std::size_t column = 0; column < rates.size(); ++column)
    {
        const double rate = rates[column];
        if (!(rate >= 1e4 && rate <= 1e11))
        {
            throw InputError("a rate of " + FormatNumber(rate) +
                             " bit/s is not from 10kbps to 100Gbps");
        }
        if (!columns.emplace(std::round(rate), column).second)
        {
            throw InputError("the rate of " + FormatNumber(rate) + " bit/s is given twice");
        }
    }
    for (const auto& [rate, column] : columns)
    {
        const auto profile = sizes.empty() ? nullptr : std::make_shared<RateProfile>();
        for (std::size_t chunk = 0; chunk < sizes.size(); ++chunk)
        {
            const std::vector<double>& row = sizes[chunk];
            if (row.size() != rates.size() || !(row[column] >= 1 && row[column] <= 1e13))
            {
                throw InputError("each chunk needs a size from 1 byte to 10 TB in each encoding");
            }
            profile->Append(chunkLengths[chunk], row[column]);
        }
        m_rates.push_back(rate);
        m_profiles.push_back(profile);
    }
}

double
Ladder::GetChunkLength(uint32_t chunk) const
{
    const std::size_t place = chunk % (m_cuts->size() - 1);
    return (*m_cuts)[place + 1] - (*m_cuts)[place];
}

double
Ladder::GetLongestChunk() const
{
    double longest = 0;
    for (uint32_t chunk = 0; chunk + 1 < m_cuts->size(); ++chunk)
    {
        longest = std::max(longest, GetChunkLength(chunk));
    }
    return longest;
}

double
Ladder::GetChunkStart(uint32_t chunk) const
{
    const std::size_t count = m_cuts->size() - 1;
    const std::size_t rounds = chunk / count;
    return rounds * m_cuts->back() + (*m_cuts)[chunk % count];
}

double
Ladder::CountChunks(double position) const
{
    const std::vector<double>& cuts = *m_cuts;
    const double rounds = std::floor(position / cuts.back());
    const double rest = position - rounds * cuts.back();
    const std::size_t place =
        std::upper_bound(cuts.begin() + 1, cuts.end() - 1, rest) - cuts.begin() - 1;
    return rounds * (cuts.size() - 1) + place + (rest - cuts[place]) / GetChunkLength(place);
}

uint32_t
Title::GetChunkCount() const
{
    constexpr double SHORTEST_CHUNK = 0.01; // seconds
    return std::max(std::ceil(ladder.CountChunks(duration - SHORTEST_CHUNK)), 1.0);
}

uint32_t
Title::GetChunkAt(double position) const
{
    constexpr double ROUNDING = 1e-9;
    return std::clamp(std::floor(ladder.CountChunks(std::min(position, duration)) + ROUNDING),
                      0.0,
                      GetChunkCount() - 1.0);
}

double
Title::GetChunkStart(uint32_t chunk) const
{
    return chunk < GetChunkCount() ? ladder.GetChunkStart(chunk) : duration;
}

ByteRange
Title::GetChunkRange(const MediaObject& encoding, uint32_t chunk) const
{
    const uint64_t begin = std::min(encoding.ByteAt(GetChunkStart(chunk)), encoding.size - 1);
    return {begin, std::max(encoding.ByteAt(GetChunkStart(chunk + 1)), begin + 1)};
}

ByteRange
Title::FindChunkRange(const MediaObject& encoding, uint64_t byte) const
{
    // Boundaries are rounded to bytes, so the byte's own time may lie on the other side of one.
    uint32_t chunk = GetChunkAt(encoding.TimeAt(byte));
    while (chunk > 0 && encoding.ByteAt(GetChunkStart(chunk)) > byte)
    {
        --chunk;
    }
    while (chunk + 1 < GetChunkCount() && encoding.ByteAt(GetChunkStart(chunk + 1)) <= byte)
    {
        ++chunk;
    }
    return GetChunkRange(encoding, chunk);
}

} // namespace ns3::streaming
