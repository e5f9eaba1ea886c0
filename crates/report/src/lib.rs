//! What the inspecting commands show.
