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
    : m_chunkLength(chunkLength)
{
    if (rates.empty() || rates.size() > MAX_ENCODINGS)
    {
        throw InputError("a ladder needs from 1 to " + std::to_string(MAX_ENCODINGS) +
                         " encodings");
    }
    if (!(chunkLength >= 0.1 && chunkLength <= 3600))
    {
        throw InputError("a chunk of " + FormatNumber(chunkLength) +
                         " s is not from 0.1 s to an hour");
    }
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
        for (const std::vector<double>& row : sizes)
        {
            if (row.size() != rates.size() || !(row[column] >= 1 && row[column] <= 1e13))
            {
                throw InputError("each chunk needs a size from 1 byte to 10 TB in each encoding");
            }
            profile->Append(chunkLength, row[column]);
        }
        m_rates.push_back(rate);
        m_profiles.push_back(profile);
    }
}

uint32_t
Title::GetChunkCount() const
{
    constexpr double SHORTEST_CHUNK = 0.01; // seconds
    return std::max(std::ceil((duration - SHORTEST_CHUNK) / ladder.GetChunkLength()), 1.0);
}

uint32_t
Title::GetChunkAt(double position) const
{
    constexpr double ROUNDING = 1e-9;
    return std::clamp(std::floor(position / ladder.GetChunkLength() + ROUNDING),
                      0.0,
                      GetChunkCount() - 1.0);
}

double
Title::GetChunkStart(uint32_t chunk) const
{
    return chunk < GetChunkCount() ? chunk * ladder.GetChunkLength() : duration;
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
