// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHILD_VIEWINGS_H
#define STREAMING_CHILD_VIEWINGS_H

#include "transfers.h"

namespace ns3::streaming
{

/**
 * The viewings of other proxies. All that a child asks for under one token is one viewing here. The
 * child cannot tell a parent from an origin, so the parent asks it for news of each viewing.
 */
class ChildViewings : Uses<Agenda, Transfers, Viewings, Keeper, const ProxyTraces>
{
  public:
    using Uses::Uses;

    /// @return the viewing that a request is for; if it is new, the cache has yet to be told
    ServedViewing& Find(Peer& peer, const Message& request);

    /// Tells the cache of a viewing, unless it has been told.
    void Announce(ServedViewing& viewing);

    /// Moves a viewing to the first byte that it is waiting for.
    void Follow(ServedViewing& viewing);

    /// Destroys a transfer, and its viewing if nothing more will be heard of that.
    void Close(Transfer& transfer);

    void OnNews(const Peer& child, const Message& news);

    /// Ends the viewings of which a child was to send news.
    void OnClosed(const Peer& child);

  private:
    /// The child's node, its token and the object.
    using Name = std::tuple<uint32_t, uint32_t, ObjectId>;

    struct Named
    {
        ServedViewing& viewing;
        Name name;
        Peer* child;          ///< while it is to send news
        bool isPaused{false}; ///< by that news
    };

    void Resume(ServedViewing& viewing, uint64_t next);
    /// The viewer has left, or the child has. @param played in its last piece, if that is known
    void End(Named& named, std::optional<ByteRange> played = {});
    /// Forgets a viewing that has no transfer and expects no news.
    void Tidy(ServedViewing& viewing);

    std::map<Name, uint32_t> m_ids;
    std::map<uint32_t, Named> m_named;
};

} // namespace ns3::streaming

#endif
