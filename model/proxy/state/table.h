// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TABLE_H
#define STREAMING_TABLE_H

#include "ns3/abort.h"
#include "ns3/streaming-media-object.h"

#include <array>
#include <unordered_map>

namespace ns3::streaming
{

template <typename T>
void
Erase(std::vector<T>& values, const T& value)
{
    values.erase(std::remove(values.begin(), values.end(), value), values.end());
}

/// Streams or viewings, by id and by object. Only `Owner` adds and removes them.
template <typename T, typename Owner>
class Table
{
  public:
    explicit Table(std::size_t objects)
        : m_byObject(objects),
          m_positions(objects)
    {
    }

    /// @return null if there is none
    T* Find(uint32_t id)
    {
        auto& [known, entry] = m_recent[id % m_recent.size()];
        if (known != id && id != 0)
        {
            const auto found = m_entries.find(id);
            known = id;
            entry = found == m_entries.end() ? nullptr : &found->second;
        }
        return id == 0 ? nullptr : entry;
    }

    T& operator[](uint32_t id)
    {
        NS_ABORT_MSG_UNLESS(Find(id), "There is no stream or viewing " << id);
        return *Find(id);
    }

    /// @return those of an object, oldest first
    const std::vector<T*>& Of(ObjectId object) const
    {
        return m_byObject[object];
    }

    /// Notes the byte that an entry has got to.
    void Move(const T& entry, uint64_t byte)
    {
        m_positions[entry.object.id][entry.m_place] = byte;
    }

    /// @return those of an object that were last moved into `range`, oldest first
    std::vector<T*> Within(ObjectId object, ByteRange range) const
    {
        std::vector<T*> found;
        const std::vector<uint64_t>& positions = m_positions[object];
        for (std::size_t i = 0; i < positions.size(); ++i)
        {
            if (positions[i] - range.begin < range.GetSize())
            {
                found.push_back(m_byObject[object][i]);
            }
        }
        return found;
    }

    std::size_t GetCount() const
    {
        return m_entries.size();
    }

    std::size_t CountObjects() const
    {
        return m_byObject.size();
    }

  private:
    friend Owner;

    template <typename... Arguments>
    T& Add(uint32_t id, Arguments&&... rest)
    {
        T& entry = m_entries.try_emplace(id, id, std::forward<Arguments>(rest)...).first->second;
        m_recent[id % m_recent.size()] = {id, &entry};
        entry.m_place = m_byObject[entry.object.id].size();
        m_positions[entry.object.id].push_back(0);
        return *m_byObject[entry.object.id].emplace_back(&entry);
    }

    void Remove(T& entry)
    {
        std::vector<T*>& others = m_byObject[entry.object.id];
        for (auto later = others.erase(others.begin() + entry.m_place); later != others.end();
             ++later)
        {
            --(*later)->m_place;
        }
        m_positions[entry.object.id].erase(m_positions[entry.object.id].begin() + entry.m_place);
        m_recent[entry.id % m_recent.size()] = {};
        m_entries.erase(uint32_t{entry.id});
    }

    std::unordered_map<uint32_t, T> m_entries;
    std::vector<std::vector<T*>> m_byObject;
    std::vector<std::vector<uint64_t>> m_positions; ///< side by side, which makes a search quick
    std::array<std::pair<uint32_t, T*>, 2048> m_recent{}; ///< saves most look-ups
};

using StreamTable = Table<class Stream, class Audience>;
using ViewingTable = Table<class ServedViewing, class Viewings>;

} // namespace ns3::streaming

#endif // STREAMING_TABLE_H
