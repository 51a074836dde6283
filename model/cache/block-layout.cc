// SPDX-License-Identifier: GPL-2.0-only

#include "block-layout.h"

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

BlockLayout::BlockLayout(const MediaObject& object,
                         uint64_t firstSize,
                         double longest,
                         uint32_t fewest)
    : m_starts{0, firstSize}
{
    const auto getSize = [&](uint64_t position) {
        const double share = std::min(1.0 * position / object.size, 1.0);
        const double length = std::clamp(std::sqrt(share) * object.duration / fewest, 1.0, longest);
        return std::max<uint64_t>(std::llround(length * object.GetBitRate() / 8), 1);
    };
    m_fullSize = getSize(object.size);
    while (getSize(m_starts.back()) < m_fullSize)
    {
        m_starts.push_back(m_starts.back() + getSize(m_starts.back()));
    }
}

uint32_t
BlockLayout::GetIndex(uint64_t byte) const
{
    if (byte >= m_starts.back())
    {
        return m_starts.size() - 1 + (byte - m_starts.back()) / m_fullSize;
    }
    return std::upper_bound(m_starts.begin(), m_starts.end(), byte) - m_starts.begin() - 1;
}

ByteRange
BlockLayout::GetRange(uint32_t index) const
{
    if (index + 1 < m_starts.size())
    {
        return {m_starts[index], m_starts[index + 1]};
    }
    const uint64_t begin = m_starts.back() + (index + 1 - m_starts.size()) * m_fullSize;
    return {begin, begin + m_fullSize};
}

} // namespace ns3::streaming
