// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_VIEWINGS_H
#define STREAMING_VIEWINGS_H

#include "../fetching/keeper.h"

namespace ns3::streaming
{

/// Moves viewings through their pieces, and tells the cache and a parent proxy of each step.
class Viewings : Uses<Agenda,
                      ViewingTable,
                      const Catalog,
                      const Store,
                      CachePolicy,
                      Keeper,
                      Upstream* const,
                      NodeNumbers,
                      const ProxyOptions>
{
  public:
    /// What the cache takes a viewing for.
    enum Standing
    {
        VIEWER,
        SESSION, ///< a viewer who may change its encoding
        NOBODY,  ///< no viewer, unless it is the first that the cache hears of the object
    };

    using Uses::Uses;

    /// @return a viewing of which the cache has yet to be told
    ServedViewing& Open(const Message& request, Cause cause, Standing standing);
    /// Ends a viewing that has no transfer. @return one in its place, at the request's encoding
    ServedViewing& Switch(ServedViewing& viewing, const Message& request);
    /// It begins to play `range`, and holds that up to `held`. Announce must follow.
    void BeginPiece(ServedViewing& viewing, ByteRange range, uint64_t held = 0);
    void Announce(ServedViewing& viewing);
    /// Has it wait for `next`, whatever came before.
    void MoveTo(ServedViewing& viewing, uint64_t next);
    /// @param progress whether the bytes may count as played on to
    void OnSending(ServedViewing& viewing, ByteRange range, bool progress);
    /// Notes a piece that a child's viewer played before this proxy heard of it.
    void AddEarlierPiece(ServedViewing& viewing, ByteRange played);
    /**
     * Notes a piece that was played, unless a pause has.
     * @param played if nobody can say, what was sent stands in
     * @return the part that counts
     */
    static ByteRange EndPiece(ServedViewing& viewing, std::optional<ByteRange> played = {});
    void Pause(ServedViewing& viewing, std::optional<ByteRange> played = {});
    /// @param last the piece that EndPiece has just returned
    void End(ServedViewing& viewing, ByteRange last);
    /// Destroys a viewing that has ended and has no transfer.
    void Remove(ServedViewing& viewing);

    void OnParentAsks(Peer& parent, const Message& question);
    void OnParentLost(const Peer& parent);

    bool AnyPaused(ObjectId object) const;
    /// @return what a prompt start on `asked` needs, and is not cached
    RangeSet GetUncachedOpening(const ServedViewing& viewing, ByteRange asked) const;
    /// @return what a prompt start needs at the longest startup that anyone has had for the object
    uint64_t GetStartupBytes(ObjectId object) const;

  private:
    struct Demand
    {
        bool requested{false};
        uint32_t paused{0};
        double longestStartup{0};
    };

    /// A proxy that has asked for news of a viewing.
    struct Parent
    {
        Peer* peer;
        uint32_t number; ///< its own for the viewing
    };

    ServedViewing& Add(uint32_t id, const Message& request, Cause cause, Standing standing);
    void SetPaused(ServedViewing& viewing, bool paused);
    static void NotePlayed(ServedViewing& viewing, ByteRange piece);
    /// @return whether the cache is to hear how the viewing moves
    bool IsFollowed(const ServedViewing& viewing) const;
    /// @return the cache, which is about to be told of the viewing
    CachePolicy& Consult(const ServedViewing& viewing);
    void TellPosition(const ServedViewing& viewing);
    void TellParent(const ServedViewing& viewing, Message::Type type, ByteRange range);
    /// @param asked the client's startup length, which holds unless the proxy has its own
    uint64_t GetStartupBytes(const MediaObject& object, uint64_t from, double asked) const;

    std::vector<Demand> m_objects{viewingTable.CountObjects()};
    std::multimap<uint32_t, Parent> m_parents; ///< by viewing
};

} // namespace ns3::streaming

#endif // STREAMING_VIEWINGS_H
